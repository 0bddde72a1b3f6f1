"""Answers as students type them, and what each is told. Python and Chromium both run this table."""

import sympy as sp

from ecolib.book import Expression, Number

r, K, Z, u, f, L_m, Z_0, gamma = sp.symbols("r K Z u f L_m Z_0 gamma", positive=True)
RIGHT = "Right."
_SPAN = (1, 2)

# For each question: a part of the reply, and the answers that get it.
TABLE = {
    Number(49_920, "cells/ml"): {
        RIGHT: (
            "5x10^4; 5 × 10⁴; 5.0 X 10**4; 5·10⁴; 5*10^(4); 50 000; 50\u202f000; 50\u00a0000;"
            " 50'000;"
            " 50,000; 49,920.0; 49 920,0; 49.920,0; 50_000; 5e4; 5E+04; 4,99e4; ≈50000; ~ 50000;"
            " about 50000; c. 50000; X = 5e4; 50000.; ５００００; 50 thousand; 5e4 cells/mL;"
            " 5e4 cells per ml; 5e4 cells ml⁻¹; 5e4 cells·ml^-1; 5e4/ml; 5e4 cells; 5e7 cells/l;"
            " 50 cells/µl; 5e4 cells/cm³; 5e4 (cells/ml); $5 \\times 10^{4}$"
        ),
        "converted to “cells/ml”": "5e4 cells/l",
        "You wrote “animals/ml”": "5e4 animals/ml",
        "too low": "50.000; 49,92",
    },
    Number(7.4736, "days", {"That is from birth.": 8.855}): {
        RIGHT: (
            "7,5; 7.5; 7.47; 7,47; 7.4736; 7.49; 7½; 15/2; 7.5 d; 7.5d; 7.5 Days; t≈7.5 days.;"
            " 180 h; 179 hours; 1.1 weeks; 7.5 days old; 15/2 = 7.5"
        ),
        "from birth": "8.855; 8.9; 8.86 days",
        "Give one more figure": "7; day 7; 1 week",
        "not right to 2 significant figures": "7.4; 7.6; 7.55",
        "too low. Check the units": "7.0; 7.5 h",
        "too high": "10",
        "Use a decimal point": "7,474",
        "You wrote “mm”, and the unit asked for is “days”": "7.5 mm",
        "You wrote “/day”": "7.5/day",
        "You wrote “months”": "7.5 months",
        "You wrote “%”": "7.5%",
        "You wrote “or 8”": "7.5 or 8",
    },
    Number(1250): {
        RIGHT: "1,250; 1 250; 1250.0; 1.3e3; 1200; 1250 times",
        "too low": "1.250; 1,25",
    },
    Number(0.15049, "per day", {"That is per week.": 1.0534}): {
        RIGHT: (
            "0.15/day; 0.15 / d; 0,15 per day; .15 a day; 0.15 d⁻¹; 0.15 day^-1; 0.15 d-1;"
            " 0.15 1/d; 0,150; 3/20/day;"
            " 0.15 (1/day); 0.15 [d^(-1)]; 0.15 daily; 15% per day; 15 %/d; γ = 0.150"
        ),
        "You wrote “per week”": "0.15 per week; 1.05 per week",
        "You wrote “days”": "0.15 days",
        "That is per week": "1.05; 1.1",
        "factor of 100": "15; 0.15% per day",
    },
    Number(12.078, "µg/l"): {
        RIGHT: (
            "12 ug/l; 12 \u00b5g/L; 12 \u03bcg/L; 12µg l⁻¹; 12 micrograms per litre; 12 ppb; ≈12;"
            " 0.012 mg/l; 12 ng/ml; LC50 = 12; LC₅₀≈12 µg/dm3"
        ),
        "too high": "12 mg/l",
        "You wrote “g”": "12 g",
    },
    Number(19.2, "%"): {RIGHT: "19%; 19 %; 19; 19 per cent; 19.2 percent", "factor of 100": "0.19"},
    Number(11.181, "% per day"): {RIGHT: "11%; 11 %/day; 0.11 per day; 11 percent a day"},
    Number(9.326, "young per day"): {RIGHT: "9.3/day; 9.3 eggs a day; 9.3 young; 9.3 offspring/d"},
    Number(3200, "animals"): {RIGHT: "3200 Daphnia; 3,200 water fleas; 80²/2; 5000(1 − 0.36)"},
    Number(27.43, "°C"): {
        RIGHT: "27°C; 27 ℃; 27º C; 27 C; 27 degrees; 27 deg C; 27.4 degrees Celsius; 27°",
        "You wrote": "27 K; 27 °F",
    },
    Number(-0.0789504, "per day", {"That is an approximation.": -0.0797}): {
        RIGHT: "r = -0.079; r=−0.0790; –0.079; -.079; -7.9e-2; - 0.079; -7.9×10⁻²",
        "Give one more figure: this needs 2 significant figures.": "-0.08; -0.1",
        "an approximation": "-0.080; -0.0797",
        "sign is wrong": "0.079",
    },
    Number(121_882): {RIGHT: "1.2e5; 120000; 122,000; 1.219e5", "Close": "1.24e5"},
    Number(1.56967): {RIGHT: "1.6; 1.57; π/2; 1.6x; 1.6-fold", "too low. Look at the hint.": "1.5"},
    Number(2**0.5, "a year"): {
        RIGHT: "1.4; √2; √(2); sqrt 2; 2^½; np.sqrt(2); 1.4 per year; 1.4/yr"
    },
    Number(0.099021): {
        RIGHT: "ln(2)/7; ln2/7; ln 2 / 7; math.log(2)/7; log10(2)/log10(e)/7; 9.9%; ln(2,0)/7;"
        " Ln(2)/7; LN 2/7; Log(2)/7",
        "a number with no unit": "0.099 per day",
        "Put brackets": "ln(4)/2(7)",
        "Give one more figure": "0.1",
        "not one finite number": "1/0; sqrt(-1); 9^9^9; 1e999; (-8)^(1/3); ln(0); 1/(1/0)",
        "Cannot read the end, “2*(3-”": "2*(3-",
        "The bracket that starts “(3-1” is never closed": "2*(3-1",
        "The bracket that ends “3-1)” was never opened": "3-1)*2",
        "something is missing before the “*”": "2+*3; *3",
        "Cannot read “2 1”: two numbers": "2 1",
        "Cannot read “r”": "2*r; r",
        "Cannot read “± 0.01”": "0.099 ± 0.01",
        "Cannot read “, 2)”": "log(8,2)",
        "Cannot read “<b>1</b>”": "<b>1</b>",
        "Cannot read “constructor”": "constructor",
        "Cannot find a value": "r =; ≈; ...",
        "too long": f"{'(' * 400}; {'(' * 250}2",
        "too low": "1e-320; 5e-324",
        "Cannot read “?”": "?",
    },
    Number(0.628458, "per day"): {RIGHT: "0.63; 0.628; 0.6285", "Close, but": "0.64; 0.62"},
    Number(2.07387, "standard errors", figures=4): {
        RIGHT: "2.074; 2.0739; 2.074 SE; 2.074 s.e.",
        "Close, but not right to 4 significant figures": "2.064; 2.073",
        "Give one more figure: this needs 4": "2.07",
        "Give more figures": "2.1; 2",
    },
    Number(5 / 3, slips={"That is twice the base.": 2}): {
        RIGHT: "1⅔; 1.7",
        "significant figures. If you did not round it: That is twice the base.": "2",
    },
    Number(360, tolerance=0.1): {RIGHT: "330; 390", "read it more finely": "300"},
    Number(27.43, absolute=1): {RIGHT: "28; 26.5", "Close": "29"},
    Number(123, "days", tolerance=0): {RIGHT: "123; day 123", "too low": "120", "high": "124"},
    Number(21, "days", tolerance=0): {RIGHT: "21; day 21", "too low": "20"},
    Number(2.5, "days"): {
        RIGHT: (
            "2 1/2 days; 2 1/2; t = 2 1/2 d; after 2.5 days; The age is about 2.5 days;"
            " 2.5 days after birth; 2.5 days at 20 °C; 2.5 days or so; 60 hours in all"
        ),
        "The number would be right. You wrote": (
            "2.5 fortnights; 2.5 sleeps; 2.5 days squared; 2.5 days or 3; 2.5 days to 3;"
            " 2.5 days more; 2.5 times; 2.5 animals; 2.5 days per litre; 2.5 days and a half"
        ),
        "Not yet. You wrote “sleeps”": "4 sleeps",
        "Cannot read": "half of 2.5; twice 2.5; not 2.5; it is not 2.5",
    },
    Number(2.37, figures=3): {
        RIGHT: "2.37 per step; 2.37 each time step; 2.37 times as many; a factor of 2.37; x2.37",
        "would be right": "2.37 per generation; 2.37 per day; 2.37 dozen; 2.37 K; 2.37 times fewer",
    },
    Number(1.9, words="more"): {
        RIGHT: "the second holds 1.9 times as many; it rises by 1.9; 1.9 times as many animals;"
        " 1.9 times more; 1.9-fold higher; 1.9x larger",
        "would be right": "1.9 times smaller",
    },
    Number(1.41, "a year", words="times"): {
        RIGHT: "1.41x; 1.41-fold; 1.41 times a year; by a factor of 1.41 each year, on average",
    },
    Number(45, "%", words="alive"): {
        RIGHT: "survival is 45%; 45% survive the week; 45% alive;"
        " 45 % survive; 45% of the shrimps are alive after 10 days; 45% (left)",
        "would be right": "45% dead; 45% die; 45% not alive; 45% a day; 45% fewer",
        "too high": "55% alive",
        "Cannot read “mortality”": "mortality of 45%",
    },
    Number(4.9, "%", words="dead per day"): {
        RIGHT: "4.9% a day; 4.9 % die each day; 4.9% daily mortality",
        "would be right": "4.9% a week; 4.9% survive",
    },
    Number(-0.14, "per day"): {
        RIGHT: "-0.14 per individual per day; -0.14 per capita per day; r is -0.14 a day",
        "would be right": "-0.14 per individual per week; -0.14 per generation",
    },
    Number(12, "µg/l"): {RIGHT: "12 µg/l of cadmium; 12 µg cadmium per litre", "would": "12 µM"},
    Number(0.43, "per day", read_off=True): {"each control": "0.42"},
    Number(9, tolerance=0, words="week"): {RIGHT: "week 9; in week 9"},
    Number(22.4): {"If you did not round it: That is too low.": "20"},
    Number(0): {RIGHT: "0; 0.0; -0; 1-1", "too high": "0.01"},
    Expression(K * (1 - u - Z / r), {r: _SPAN, K: (10, 20), Z: (0.1, 0.2), u: (0.1, 0.2)}): {
        RIGHT: (
            "N = K(1-u-Z/r); N* = K[1 - u - Z/r]; K{1 − u − Z÷r}; K x (1 - u - Z r^-1);"
            " N(u) = K - uK - KZ/r; K(r - ur - Z)r⁻¹; K(1 - u - \\frac{Z}{r});"
            " K(1-u-Z/r) animals"
        ),
        "Cannot read the end, “2*(K-”": "2*(K-",
        "Cannot read “k”. Write one formula in r, K, Z, u alone.": "k(1-u-Z/r)",
        "Cannot read “rate”": "K(1-u-Z/rate)",
        "Leave out the “max”": "max(0, K(1-u-Z/r))",
        "Cannot read “Z0”": "K(1-u-Z0/r)",
        "“N - K” as a left-hand side": "N - K = K(1-u-Z/r)",
        "no finite value": "K/(r-r); ln(-K)",
        "wrong sign": "K(u+Z/r-1)",
        "simple case": "K(1-u); 3; 1e-320; 5e-324 K",
    },
    Expression(2 * f * L_m / 3, {f: _SPAN, L_m: _SPAN}, {"That is a third.": f * L_m / 3}): {
        RIGHT: "0.667*f*L_m; 0,667 f Lm; 0.6667fLₘ; ⅔ f L_{m}; sp.Rational(2, 3)*f*L_m; f L_m/1.5",
        "rounded to three figures": "0.67 f L_m; 0.666 f L_m; 0.668 f L_m",
        "a third": "0.333 f L_m",
        "Check the brackets round": "1000000(0.501 f - 0.501 f)",
        "Put brackets": "2 f f L_m/3f",
    },
    Expression(sp.log((K - Z_0) / Z_0) / r, {r: _SPAN, K: (10, 20), Z_0: _SPAN}): {
        RIGHT: "ln((K-Z₀)/Z₀)/r; sp.log(K/Z_0 - 1)/r; ln[K/Z0 - 1]/r; (ln(K-Z0) - ln Z0)/r",
    },
    Expression(sp.exp(-gamma * r - 1), {gamma: _SPAN, r: _SPAN}): {
        RIGHT: "sp.exp(-gamma*r - 1); 0.368 exp(-γr); e^(-γ r)/e;"
        " Exp(-γr-1); E**(-1-\\gamma r); 1/2.718^(γr+1)",
        "Put brackets": "0.368 e^-γr",
    },
}
CASES = [
    (question, text, told)
    for question, replies in TABLE.items()
    for told, texts in replies.items()
    for text in texts.split("; ")
]
