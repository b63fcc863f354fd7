"""Write exactrand/_engines/single/laws.pxi: the checks, guards and fused plans of numpy's laws, as straight-line code.

Run it with the package installed, after a law or the planner changes: python tools/write_single.py
"""

import math
import re
from pathlib import Path

import numpy as np

from exactrand._api.laws import LAWS
from exactrand._engines.cells.filter import CellSampler, CellVariate
from exactrand._engines.counts.filter import Binomial, NegativeBinomial, Poisson
from exactrand._engines.formula.filter import Formula
from exactrand._engines.formula.fused import planner
from exactrand._engines.formula.fused.instructions import Code, Space
from exactrand._engines.formula.fused.planner import ROWS_OF_A_DRAW, Purpose
from exactrand._engines.formula.program import as_line
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._engines.single.straight import MODERATE, TAPE_WORDS
from exactrand._engines.uniform.filter import UniformSampler, UniformVariate
from exactrand._engines.uniform.stretched import StretchedUniform

PATH = Path(__file__).parents[1] / "exactrand" / "_engines" / "single" / "laws.pxi"
NAMES = [name for name in LAWS if hasattr(np.random.Generator, name)] + ["bernoulli", "uniform/legacy"]
GUESSED = {"random", "standard_exponential", "standard_normal", "exponential", "normal"}  # so brief that a tape counts
PARAMETERS = "abc"
LINE_LENGTH = 120
ENTRY = "void *state, NextWord next, Tape *tape, double a, double b, double c"

MOST_STEPS = 48  # of a regime's results. A longer one takes the general path, as do those that no engine here serves.
MOST_WORDS_OF_A_DRAW = 5
WITH_TABLES = {Code.EXP_PAIR, Code.LOG_PAIR, Code.EXP_NEAREST}  # which tables.pxi has
WITHOUT_K = {Code.ADD, Code.SUBTRACT, Code.MULTIPLY, Code.DIVIDE, Code.SQRT, Code.LOG, Code.LOG1P, Code.SIN}
WITHOUT_K |= {Code.ADD_PAIRS, Code.SUBTRACT_PAIRS, Code.MULTIPLY_PAIRS, Code.DIVIDE_PAIRS, Code.SQRT_PAIR}
WITHOUT_K |= {Code.SIZES, Code.BLEND, Code.AFFINE_SIZE, Code.NORMALISE, Code.AFFINE, Code.LESS_TURNS, Code.LOG_PAIR}
QUIET_CODES = {Code.PARAMETER, Code.AFFINE_SIZE, Code.PRODUCT_NEAREST, Code.AFFINE_NEAREST}
ANY_MODE, NEAREST, DEFAULT_MODE = "", "rounds_to_nearest()", "mode_is_default()"
ENGINES = {
    UniformSampler: ("uniform_sampler", ANY_MODE),
    StretchedUniform: ("stretched_uniform", NEAREST),
    Poisson: ("poisson", DEFAULT_MODE),
    Binomial: ("binomial", DEFAULT_MODE),
    NegativeBinomial: ("negative_binomial", DEFAULT_MODE),
}


def number(x):
    return {"inf": "INFINITY", "-inf": "-INFINITY", "nan": "NAN"}.get(text := repr(float(x)), text)


def indented(lines):
    return [f"    {line}" for line in lines]


def broken(line):
    """After its first bracket."""
    head, _, rest = line.partition("(")
    return f"{head}(\n{' ' * (len(head) - len(head.lstrip()) + 8)}{rest}"


def function(header, lines):
    lines = [f"cdef {header} noexcept nogil:", *indented(lines)]
    return "\n".join(line if len(line) <= LINE_LENGTH else broken(line) for line in lines)


def given_to(law):
    return ", ".join(["source", *PARAMETERS[: len(law.parameters)]])


def declared(law):
    return ", ".join(["Source source", *(f"double {x}" for x in PARAMETERS[: len(law.parameters)])])


def table_of(variate):
    return f"{'NORMAL' if variate.table.gaussian else 'EXPONENTIAL'}, {variate.signed}"


class Regime:
    """The lines of a formula. Each instruction's result is a `Pair`, and one that is repeated is worked out once."""

    def __init__(self, formula, integer, arities):
        self.arities, self.known, self.codes = arities, {}, set()
        program = formula.program
        self.draws = [self.draw(node) for node in program.draws]
        results = [root.lowered for root in program.results]
        purpose = Purpose.INTEGERS if integer else Purpose.DOUBLES
        self.results = planner.plan(planner.Graph(results, formula.positives), purpose, formula.down)
        self.rejects = bool(program.conditions)
        if self.rejects:
            self.conditions = planner.plan(planner.Graph(program.conditions, formula.positives), Purpose.CONDITIONS)

    @property
    def fits(self):
        has_room = len(self.draws) * MOST_WORDS_OF_A_DRAW <= TAPE_WORDS
        return has_room and all(self.draws) and len(self.results.setup + self.results.body) <= MOST_STEPS

    @staticmethod
    def draw(node):
        variate, place = node.leaf.variate, f"&x{node.leaf.place}"
        if isinstance(variate, GammaVariate) and (line := as_line(node.operands[0])):
            return (
                f"draw_gamma(source, c_of_line({number(line[1])}, {PARAMETERS[line[0]]}, {number(line[2])}), {place})"
            )
        if isinstance(variate, CellVariate):
            return f"draw_cell(source, {table_of(variate)}, {variate.least_words == 2}, {place})"
        return isinstance(variate, UniformVariate) and f"draw_uniform(source, {variate.least_words == 2}, {place})"

    def steps(self, listing):
        """Returns the lines of the set-up, those of the body, and the result."""
        rows = {row: number(value) for value, row in listing.constants.items()}

        def name_of(row):
            if row.space == Space.DRAWS:
                place, part = divmod(row.index, ROWS_OF_A_DRAW)
                return f"x{place}.{('high', 'low')[part]}"
            return PARAMETERS[row.index] if row.space == Space.PARAMETERS else rows[row]

        def operand(high, low):
            high, low = name_of(high), name_of(low)
            if high.endswith(".high") and low in (high, high.replace(".high", ".low")):
                return high.removesuffix(".high")
            return f"plain({high})" if high == low else f"Pair({high}, {low})"

        parts = [], []
        for lines, instructions in zip(parts, (listing.setup, listing.body), strict=True):
            for code, results, operands, k in instructions:
                if code == Code.PARAMETER and operands[0][0].space == Space.PARAMETERS and k >= MODERATE:
                    rows.update(zip(results, (name_of(operands[0][0]), "-0.0"), strict=True))
                    continue
                assert not (k and code in WITHOUT_K)
                self.codes.add(code)
                given = [operand(*pair) for pair in operands] + [number(k)] * (code not in WITHOUT_K)
                self.arities[code] = max(self.arities.get(code, 0), len(operands))
                call = f"{code.name}({', '.join(given)})"
                if call not in self.known:
                    self.known[call] = f"v{len(self.known)}"
                    lines.append(f"{self.known[call]} = {call}")
                rows.update(zip(results, (f"{self.known[call]}.high", f"{self.known[call]}.low"), strict=False))
        return *parts, rows[listing.body[-1].results[0]]

    def lines(self):
        declared = [f"cdef Pair {', '.join(f'x{place}' for place in range(len(self.draws)))}"] * bool(self.draws)
        drawing = [line for draw in self.draws for line in (f"if not {draw}:", "    return NAN")]
        if not self.rejects:
            setup, body, result = self.steps(self.results)
            return [*declared, *setup, *drawing, *body, f"return {result}"]
        setup, test, kept = self.steps(self.conditions)
        later_setup, body, result = self.steps(self.results)
        attempt = ["source.tape.count = 0", *drawing, *test, f"if {kept} == 0:", "    continue"]
        attempt += [*later_setup, *body, f"return {result} if {kept} == 1 else NAN"]
        return [*declared, *setup, "for _ in range(PATIENCE):", *indented(attempt), "return NAN"]


def checks_of(parameter, name):
    least, most = parameter.limits
    kind = "is_count" if parameter.integer else "is_size" if least >= 0 else "is_real"
    checks = [f"{kind}({name})"]
    if least > 0:
        checks.append(f"{name} > 0" if least < 1 / MODERATE else f"{name} >= {number(least)}")
    if most < (2.0**52 if parameter.integer else MODERATE):
        checks.append(f"{name} <= {number(most)}")
    assert not (parameter.whole or -MODERATE < least < 0)
    return checks


class Writer:
    def __init__(self):
        self.arities, self.functions, self.regimes = {}, [], {}

    def regime(self, name, law, code):
        """The call that draws a sample of it, and its test of the floating-point mode; or None."""
        sampler = law.sampler(code)
        if type(sampler) is CellSampler:
            return f"cell_sampler(source, {table_of(sampler.variate)})", ANY_MODE
        if type(sampler) in ENGINES:
            engine, test = ENGINES[type(sampler)]
            return f"{engine}({given_to(law)})", test
        if type(sampler) is not Formula or not (regime := Regime(sampler, law.integer, self.arities)).fits:
            return None
        lines = regime.lines()
        is_quiet = regime.codes <= QUIET_CODES and not any("gamma" in draw for draw in regime.draws)
        key = len(law.parameters), *lines
        if key not in self.regimes:
            self.regimes[key] = f"{name}_{code}"
            self.functions.append(function(f"inline double {name}_{code}({declared(law)})", lines))
        return f"{self.regimes[key]}({given_to(law)})", NEAREST if is_quiet else DEFAULT_MODE

    def way(self, name, law, way):
        """The lines from a guard or a leaf on, as `past_comparisons` follows them."""
        if way < 0:
            if (found := self.regime(name, law, -1 - way)) is None:
                return ["return NAN"]
            call, test = found
            return [f"return {call} if IS_USUAL({test}) else NAN" if test else f"return {call}"]
        guard = law.traced().described[way]
        if guard.sides is None:
            return ["return NAN"]
        left, right = (PARAMETERS[place] if place >= 0 else number(value) for place, value in guard.sides)
        if not all(place >= 0 or value == 0 or 2.0**-1000 < abs(value) <= math.inf for place, value in guard.sides):
            raise ValueError(f"{name} compares with a subnormal, which depends on the floating-point mode")
        first, second = (self.way(name, law, next_way) for next_way in (guard.if_positive, guard.otherwise))
        return first if first == second else [f"if {left} > {right}:", *indented(first), *second]

    def law(self, key):
        law, name = LAWS[key], re.sub(r"\W", "_", key)
        lines = self.way(name, law, law.traced().start)
        if lines == ["return NAN"]:
            return []
        checks = [check for pair in zip(law.parameters, PARAMETERS, strict=False) for check in checks_of(*pair)]
        lines = [f"if not ({' and '.join(checks)}):", "    return NAN"] * bool(checks) + lines
        self.functions.append(function(f"inline double any_{name}({declared(law)})", lines))
        call = f"any_{name}({given_to(law)})"
        entry = ["source = source_of(state, next, tape)", f"return {call} if cannot_fail(next) else NAN"]
        if name in GUESSED:
            self.functions.append(function(f"double careful_{name}({ENTRY})", entry))
            self.functions.append(f"cdef Single apart_{name} = careful_{name}")  # which no compiler can inline
            guess = ["source = guess_from(state, &copy)", f"value = {call}"]
            guess += ["if keep_guess(source, value):", "    return value"]
            entry = ["cdef HeldPcg copy", "if is_native_pcg(next):", *indented(guess)]
            entry += [f"return apart_{name}(state, next, tape, a, b, c)"]
        self.functions.append(function(f"double one_{name}({ENTRY})", entry))
        return [f'offer("{key}", one_{name})']

    def instruction(self, code):
        """A function for each code, which the compiler simplifies once before it is inlined many times."""
        names = list("abcd"[: self.arities[code]])
        taken = [f"Pair {x}" for x in names] + ["double k"] * (code not in WITHOUT_K)
        given = [f"Code.{code.name}", *(names + ["a"] * 3)[:4], "0" if code in WITHOUT_K else "k"]
        return function(f"inline Pair {code.name}({', '.join(taken)})", [f"return step({', '.join(given)})"])


def text():
    writer = Writer()
    offers = [line for name in NAMES for line in writer.law(name)]
    instructions = [writer.instruction(code) for code in sorted(writer.arities) if code not in WITH_TABLES]
    return (
        "\n\n\n".join(["# Written by tools/write_single.py.", *instructions, *writer.functions, "\n".join(offers)])
        + "\n"
    )


if __name__ == "__main__":
    PATH.write_text(text(), "utf-8")
