"""The ring H*(S^[n]): elements, bases, the product, operators and the literal model."""
