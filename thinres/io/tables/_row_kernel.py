"""A compiled parser for the plain rows of large tables. It gives up on anything unusual."""

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Booleans, Floats
from thinres.compiling import compiled

Bytes = NDArray[np.uint8]

_TAB, _NEWLINE, _SPACE, _QUOTE, _PLUS, _MINUS, _ZERO, _NINE, _UPPER_E, _LOWER_E = b'\t\n "+-09Ee'
_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(200)])
_LONGEST_MANTISSA = 10**17


@compiled(inline="always")
def _number(text: Bytes, at: int, decimal: int) -> tuple[float, int]:
    """The number that starts at a position, and where it ends; NaN if there is none."""
    sign = -1.0 if text[at] == _MINUS else 1.0
    at += text[at] == _MINUS or text[at] == _PLUS
    mantissa = power = digits = 0
    is_fraction = False
    while True:
        if _ZERO <= text[at] <= _NINE:
            digits += 1
            power -= is_fraction
            if mantissa < _LONGEST_MANTISSA:
                mantissa = 10 * mantissa + (int(text[at]) - _ZERO)
            else:
                power += 1
        elif text[at] == decimal and not is_fraction:
            is_fraction = True
        else:
            break
        at += 1
    if text[at] == _UPPER_E or text[at] == _LOWER_E:
        direction = -1 if text[at + 1] == _MINUS else 1
        at += 2 if text[at + 1] == _MINUS or text[at + 1] == _PLUS else 1
        exponent, start = 0, at
        while _ZERO <= text[at] <= _NINE and at < start + 3:
            exponent, at = 10 * exponent + (int(text[at]) - _ZERO), at + 1
        digits *= at > start
        power += direction * exponent
    if digits == 0 or abs(power) >= _POWERS_OF_TEN.size:
        return np.nan, at
    scale = _POWERS_OF_TEN[abs(power)]
    return sign * (mantissa / scale if power < 0 else mantissa * scale), at


@compiled()
def parse_rows(text: Bytes, delimiter: int, decimal: int, is_text: Booleans, out: Floats) -> bool:
    """Fill ``out``, ``(columns, rows)``, from lines that each end in a newline.

    ``delimiter`` is a space for runs of white space. Returns False unless every line has one
    field for each column, a plain number or, in a column of text, the same as in the first line.
    """
    first = np.zeros((is_text.size, 2), np.int64)
    at = 0
    for row in range(out.shape[1]):
        for column in range(is_text.size):
            while text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
                at += 1
            if is_text[column]:
                start, is_quoted = at, False
                while text[at] != _NEWLINE and (
                    is_quoted or not (text[at] == delimiter or text[at] == _TAB)
                ):
                    is_quoted ^= text[at] == _QUOTE
                    at += 1
                if row == 0:
                    first[column, 0], first[column, 1] = start, at - start
                if at - start != first[column, 1]:
                    return False
                for offset in range(at - start):
                    if text[start + offset] != text[first[column, 0] + offset]:
                        return False
            else:
                out[column, row], at = _number(text, at, decimal)
                if np.isnan(out[column, row]):
                    return False
            end = at
            while text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
                at += 1
            if column == is_text.size - 1:
                if text[at] != _NEWLINE:
                    return False
                at += 1
            elif delimiter != _SPACE and text[at] == delimiter:
                at += 1
            elif delimiter != _SPACE or at == end:
                return False
    return True
