"""The cup product, on plain dicts of Nakajima monomials. It knows no text and no ``Element``."""
