"""Divisors."""


def divisors(number: int) -> list[int]:
    return [d for d in range(1, number + 1) if number % d == 0]


def jordan_totient(number: int) -> int:
    """J_4: the points of exactly this order on a torus of real dimension 4."""
    return number**4 - sum(map(jordan_totient, divisors(number)[:-1]))
