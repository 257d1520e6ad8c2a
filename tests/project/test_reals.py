"""The conversions of doubles that macOS gets, against those of <charconv> and against Python."""

import math
import os
import random
import struct
import subprocess
from decimal import Decimal, localcontext
from pathlib import Path

import pytest

NATIVE = Path(__file__).resolve().parents[2] / "native"
# For each line "PLACES TEXT", prints what the C library makes of it, and then what the core does.
DRIVER = """
#include <bit>
#include <clocale>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <string>

#include "support/reals.cpp"

void show(auto read, auto round, std::string_view text, int places) {
  double value = 42;
  const auto [stop, error] = read(text, value);
  if (std::isnan(value)) value = NAN;
  const double rounded = std::isfinite(value) ? round(value, places) : value;
  std::cout << std::bit_cast<uint64_t>(value) << ' ' << std::bit_cast<uint64_t>(rounded) << ' '
            << stop - text.data() << ' ' << static_cast<int>(error) << '\\n';
}

int main() {
  using namespace grapeshot;
  std::setlocale(LC_NUMERIC, "");
  std::cout << std::localeconv()->decimal_point << '\\n';
  std::string text;
  for (int places; std::cin >> places && std::getline(std::cin.ignore(), text);) {
    show(through_c::read_real, through_c::round_decimal, text, places);
    show(read_real, round_decimal, text, places);
  }
}
"""
ODD = [
    *("", " 1", "1 ", "+1", "--1", "-", ".", "-.", ".5", "5.", "1.2.3", "1,5", "0x10", "1_0", "é"),
    *("1e", "1e+", "1e-", "1e+-2", "1E+2", "e5", ".e5", "-0", "0e999", "00012", "1e5.5"),
    *("inf", "-INF", "Infinity", "infinit", "in", "nan", "-NaN", "nan(1_a)", "nan(", "nan(-)"),
    *("1e309", "-1e309", "1e-400", "2e-324", "3e-324", "1e" + "9" * 30, "1e-" + "9" * 30),
    *("1.7976931348623158e308", "1.7976931348623159e308", "0." + "0" * 500 + "1e501"),
]


def numbers():
    """Texts with places to round to. The hardest lie on or beside the middle of two doubles."""
    draw = random.Random(1)
    yield from [("0.5", 0), ("2.5", 0), ("-0.4", 0), ("0.125", 2), ("2.675", 2), ("5e-324", 330)]
    yield "-1.7976931348623157e308", 330
    for _ in range(2000):
        yield f"{draw.uniform(-1000, 1000):.{draw.randrange(18)}f}", draw.randrange(18)
        value = math.ldexp(1 + draw.random(), draw.randrange(-1074, 1023))
        with localcontext() as exact:
            exact.prec = 1200
            middle = Decimal(value) + Decimal(math.ulp(value)) / 2
            near = [repr(value), middle, middle.next_plus(), middle.next_minus()]
        yield from ((str(text), draw.randrange(331)) for text in near)


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    program = tmp_path_factory.mktemp("reals") / "driver"
    command = ["c++", "-std=c++20", "-I", NATIVE, "-x", "c++", "-", "-o", program]
    subprocess.run(command, input=DRIVER, text=True, check=True)
    return program


@pytest.fixture(params=[".", ","], ids=["point", "comma"])
def converted(request, driver, needs, tmp_path):
    """Runs the driver in a locale with this decimal point."""
    variables = {"LC_ALL": "C"}
    if request.param == ",":
        needs(os.path.exists("/usr/share/i18n/locales/de_DE"), "the locales' sources are missing")
        subprocess.run(
            ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de"], check=True
        )
        variables = {"LC_ALL": "de", "LOCPATH": str(tmp_path)}

    def convert(cases):
        lines = "".join(f"{places} {text}\n" for text, places in cases).encode()
        output = subprocess.run([driver], input=lines, env=variables, capture_output=True)
        point, *rows = output.stdout.decode().splitlines()
        assert point == request.param and len(rows) == 2 * len(cases)
        parsed = [tuple(map(int, row.split())) for row in rows]
        return parsed[::2], parsed[1::2]

    return convert


def test_both_read_and_round_as_python_does(converted):
    def bits(value):
        return struct.unpack("Q", struct.pack("d", value))[0]

    cases = list(numbers())
    expected = [(bits(float(t)), bits(round(float(t), places)), len(t), 0) for t, places in cases]
    assert converted(cases) == (expected, expected)


def test_both_stop_and_fail_alike(converted):
    through_c, own = converted([(text, 1) for text in ODD])
    assert dict(zip(ODD, through_c, strict=True)) == dict(zip(ODD, own, strict=True))
