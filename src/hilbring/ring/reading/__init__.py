"""From syntax trees to classes. Text with two readings is refused, and both are spelled out."""

from hilbring.ring.reading.expressions import read_expression
from hilbring.ring.reading.scope import Characteristic

__all__ = ["Characteristic", "read_expression"]
