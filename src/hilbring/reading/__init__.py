"""From text and JSON to a class. Text with two readings is refused, and both are spelled out."""
