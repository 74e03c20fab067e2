"""Totals and convolutions of rows, by polynomials that have the entries for coefficients."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_poly, fmpz, fmpz_poly

from proofs.witnesses.exact import rows
from proofs.witnesses.exact.limits import Meter
from proofs.witnesses.exact.rows import ONE, Number, Value, bits
from proofs.witnesses.exact.weighted import Powers, Weighted, window

#: `fmpq_poly` rescales all its coefficients for each new denominator, so it is given few at a time.
_BLOCK, _BLOCK_BITS = 128, 100_000


def total(meter: Meter, row: Sequence[Number]) -> Number:
    if type(row) is Weighted:
        polynomial, first, ratio = _parts(meter, row)
        rows.pay(meter, row)
        return first * polynomial(ratio)
    if len(row) > 256:
        return rows.fold(meter, rows.add, row)
    rows.pay(meter, row)
    return sum(row)


def convolve(meter: Meter, left: Sequence[Number], right: Sequence[Number], places: range) -> Value:
    """The coefficients at `places` of the product of the polynomials with these coefficients."""
    if isinstance(right, Powers):
        left, right = right, left
    if not isinstance(left, Powers) and _ratio(left) != _ratio(right):
        left, right = list(left), list(right)
    second, scale, ratio = _parts(meter, right)
    if isinstance(left, Powers):
        product, first = _times_geometric(meter, second, left.ratio / ratio, len(left)), left[0]
        size = bits(product)
    else:
        product, first, _ = _parts(meter, left)
        size = bits(product) + bits(second)
        meter.charge(product.length() + second.length(), size)
        product *= second
    low, high = rows.ends(places)
    wanted = window(product, low, high + 1 - low)
    meter.charge(2 * wanted.length(), size, wanted.denom().bit_length())
    found = Weighted(wanted, high + 1 - low, first * scale * ratio**low, ratio)
    return found if places.step == 1 else found[:: places.step]


def packed(meter: Meter, row: Sequence[Number]) -> fmpq_poly:
    """The row over one denominator, which may be far larger than any of its own."""
    largest = max(1, bits(row[0]), bits(row[len(row) // 2]), bits(row[-1]))
    size = max(1, min(_BLOCK, _BLOCK_BITS // largest))
    scale, whole, blocks = fmpz(1), fmpz_poly(), {}
    for at in range(0, len(row), size):
        if block := fmpq_poly(list(row[at : at + size])):
            blocks[at], scale = block, scale.lcm(block.denom())
        meter.charge(_BLOCK + size, scale.bit_length(), 16)
    for at, block in blocks.items():
        whole += (block.numer() * (scale // block.denom())).left_shift(at)
    return fmpq_poly(whole, scale)


def _times_geometric(meter: Meter, polynomial: fmpq_poly, ratio: Number, count: int) -> fmpq_poly:
    """Times 1 + r·x + … with `count` terms, which is (1 - (r·x)^count) / (1 - r·x). Dividing is cheaper."""
    top, bottom, whole = ratio.p, ratio.q, polynomial.numer()
    meter.charge(3 * (polynomial.length() + count), bits(polynomial) + count * bits(ratio), bits(polynomial))
    ends = whole * bottom**count - (whole * top**count).left_shift(count)
    return fmpq_poly(ends // fmpz_poly([bottom, -top]), polynomial.denom() * bottom ** (count - 1))


def _ratio(row: Sequence[Number]) -> Number:
    return row.ratio if isinstance(row, Powers | Weighted) else ONE


def _parts(meter: Meter, row: Sequence[Number]) -> tuple[fmpq_poly, Number, Number]:
    """The coefficients, the first weight and the ratio that the row would have as a `Weighted` one."""
    if isinstance(row, Powers):
        return fmpq_poly([1] * len(row)), row[0], row.ratio
    if not isinstance(row, Weighted):
        return packed(meter, row), ONE, ONE
    own = row.coefficients
    return own if isinstance(own, fmpq_poly) else packed(meter, own), row.first, row.ratio
