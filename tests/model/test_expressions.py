"""Expressions against Python's own arithmetic, and all that they refuse."""

import math

import numpy as np
import pytest

from fastarch.model.expressions import Expression


def random_text(rng, depth):
    if not depth or rng.random() < 0.2:
        return str(rng.choice(["a", "b", "pi", "2", "0.5", "1e-1"]))
    one, other, third = (random_text(rng, depth - 1) for _ in range(3))
    return str(
        rng.choice(
            [
                f"{one} {rng.choice(['+', '-', '*', '/'])} {other}",
                f"-({one}) ** 2",
                f"{rng.choice(['abs', 'sin', 'cos', 'tan'])}({one})",
                f"{rng.choice(['sqrt', 'log'])}(1 + exp(sin({one})))",
                f"{rng.choice(['min', 'max'])}({one}, {other}, {third})",
                f"({one} < {other} <= {third} or not {one} > 1 and {other} != a)",
            ]
        )
    )


def test_columns_give_what_python_gives_for_each_row():
    rng, compared = np.random.default_rng(0), 0
    for _ in range(300):
        text, (a, b) = random_text(rng, 3), rng.uniform(-3, 3, (2, 4))
        try:
            expected = [
                float(eval(text, vars(math) | {"a": float(x), "b": float(y)})) for x, y in zip(a, b, strict=True)
            ]
        except ZeroDivisionError:
            continue
        if len(text) <= 1000:
            np.testing.assert_allclose(
                Expression(text)({"a": a, "b": b}), expected, rtol=1e-9, atol=1e-12, err_msg=text
            )
            compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("__import__('os').system('true')", "no function"),
        ("open(1)", "no function"),
        ("a.real", "more than arithmetic"),
        ("[x for x in a]", "more than arithmetic"),
        ("(lambda: 1)()", "no function"),
        ("(a := 1)", "more than arithmetic"),
        ("a if b else 1", "more than arithmetic"),
        ("'text' * 9", "no number"),
        ("1j", "no number"),
        ("1e999", "not finite"),
        ("9" * 400, "not finite"),
        ("a ^ 2", "write \\*\\*"),
        ("a % 2", "not known"),
        ("a = 2", "write =="),
        ("0,5 * a", "with a point"),
        ("a # half", "comment"),
        ("", "no expression"),
        ("a\0", "no expression"),
        ("sqr(a)", "sqrt"),
        ("min(a)", "two values"),
        ("max(*a, b)", "more than arithmetic"),
        ("1+" * 500 + "1", "1,001 characters"),
        ("(" * 400 + "1" + ")" * 400, "nested"),
        ("(1<" * 40 + "1" + "<1)" * 40, "nested"),
    ],
)
def test_what_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        Expression(text)


def test_the_longest_and_the_largest_end_at_once():
    assert Expression("1+" * 499 + "1")({}) == 500
    assert Expression("-" * 999 + "1")({}) == -1
    assert Expression("9 ** 9 ** 9 ** 9")({}) == math.inf
    assert math.isnan(Expression("(-8) ** 0.5")({}))


def test_a_missing_value_decides_nothing():
    values = {"a": math.nan, "b": 1.0}
    for text, truth in {"a < 1": math.nan, "not a < 1": math.nan, "a < 1 or b > 0": 1, "a < 1 and b < 0": 0}.items():
        np.testing.assert_equal(Expression(text)(values), truth)
