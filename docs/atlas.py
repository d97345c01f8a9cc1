"""Print the table at the end of results.md, from atlas.json and the reference values of the tests."""

import json
from pathlib import Path

from hilbring import AbelianGroup

DOCS = Path(__file__).resolve().parent


def option(row: dict) -> str:
    kind = next(key for key in ("sym", "product", "decomposables") if key in row)
    return f"--{kind} " + " ".join(map(str, row[kind] if kind == "product" else [row[kind]]))


def quotient(row: dict) -> str:
    if "sym" in row:
        return f"H^{2 * row['sym']}/Sym^{row['sym']} H^2"
    if "product" in row:
        return "H^{}/(H^{}·H^{})".format(sum(row["product"]), *row["product"])
    return f"H^{row['decomposables']}/decomposables"


def group(row: dict) -> AbelianGroup:
    return AbelianGroup(row["free_rank"], {int(order): count for order, count in row["torsion"].items()})


def main() -> None:
    lines = (DOCS.parent / "tests" / "data" / "cokernels.jsonl").read_text().splitlines()
    references = {(option(row), row["n"]): group(row) for row in map(json.loads, lines)}
    print("| quotient | command | group | confirmed by |\n|---|---|---|---|")
    for row in json.loads((DOCS / "atlas.json").read_text())["rows"]:
        n, checks = row["n"], []
        if row["source"] == "in the paper":
            checks.append("the paper")
        elif references.get((option(row), n or row["holds_from"])) == group(row):
            checks.append("a prototype" if n else f"a prototype, for n = {row['holds_from']}")
        if "theorem" in row["source"] and not row["torsion"]:
            checks.append("the paper's theorem")
        command = f"`-n {n} {option(row)}`" if n else f"`{option(row)}`, for n ≥ {row['holds_from']}"
        print(f"| {quotient(row)} | {command} | {group(row)} | {'; '.join(checks) or 'none'} |")


if __name__ == "__main__":
    main()
