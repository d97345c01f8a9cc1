"""From syntax trees to classes. Text with two readings is refused, and both are spelled out."""

from hilbring.reading import text as text
from hilbring.reading.expressions import read_expression
from hilbring.reading.scope import Characteristic

__all__ = ["Characteristic", "read_expression"]
