import pytest

from analyzers.latex import from_latex


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"caf{\'e} M\"{u}ller \c{c}a {\v S}koda \'{\i}n", "café Müller ça Škoda ín"),
        (r"{\MF} and \ILRI{} {\itshape data}", "MF and ILRI data"),
        (r"Gro\ss e {\o}l", "Große øl"),
        (r"\textit{Oryza} in {Java}, {\em Zea} \mkbibemph{mays}", "Oryza in Java, Zea mays"),
        (r"CO$_2$ at 30$^\circ$C, $\alpha$-amylase", "CO2 at 30°C, α-amylase"),
        (r"40\% or 40% of R\&D", "40% or 40% of R&D"),
        ("US$ 5 to US$ 7, $5 or $7", "US$ 5 to US$ 7, $5 or $7"),
        (r"``wet''~rice 1990--95 \url{http://a.test/~b}", "“wet” rice 1990–95 http://a.test/~b"),
    ],
)  # fmt: skip
def test_latex_becomes_text(latex, text):
    assert from_latex(latex) == text
