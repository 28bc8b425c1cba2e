import pytest

from analyzers.keywords import split_keywords
from analyzers.markup import plain_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Yield of <i>Vigna</i>, <EM>Zea</EM>", "Yield of Vigna, Zea"),
        ("<p>pH <5 and pH >6.</p><p>Next<br>line</p>", "pH <5 and pH >6. Next line"),
        ("Crops &amp;amp; Soils&#039; caf&eacute;&nbsp;&#x0E01;", "Crops & Soils' café ก"),
        ("&amp;lt;p&amp;gt;P &amp;lt; 0.05&amp;lt;/p&amp;gt;", "P < 0.05"),
        ("<jats:title>Aim</jats:title><jats:p>CO<jats:sub>2</jats:sub></jats:p>", "Aim CO2"),
        ("10<sup>-6</sup> g ha<sup>-1</sup>", "10⁻⁶ g ha-1"),
        ("<math><mi>x</mi><annotation>\\chi</annotation></math>", "x"),
        ("<p class=MsoNormal style='a:\"b\"'>Padi<o:p></o:p>", "Padi"),
        ('<span style="font-family: &quot;Arial&quot;;">Padi', "Padi"),
        ("<!--[if gte mso 9]><xml>Normal</xml><![endif]--><style>p {}</style>Padi", "Padi"),
        ("Normal 0 false false false IN X-NONE table.MsoNormalTable {mso-a:0} Padi", "Padi"),
        ('See <a href="http://a.example/?b=1&c=2">this</a> <span style="cut', "See this"),
        ("http://a.example/?b=1&amp;copy=2", "http://a.example/?b=1&copy=2"),
        ("Le caf&eacute", "Le café"),
        ("<p>&nbsp;</p>", ""),
    ],
)
def test_markup_goes(text, expected):
    assert plain_text(text) == expected
    assert plain_text(expected) == expected


@pytest.mark.parametrize(
    "text",
    [
        "pH <5 gave  less than pH >6",
        "when a<b and c>d, or p<alpha",
        "<The> rice book",
        "<A> rice book",
        "<I> promessi sposi",
        "<2=Two> crops",
        "<a><b>",
        "<soil><plant physiology>",
        "Sari <sari@example.org>, <http://a.example/>",
        "http://a.example/?b=1&copy=1&reg=2&sect",
        "R&D; AT&T; B&B",
        "10.1002/(SICI)1097(1996)70:1<35::AID-JSFA464>3.0.CO;2-T",
    ],
)
def test_text_stays(text):
    assert plain_text(text) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("biochar, acid soils,liming, and groundnuts.", "biochar|acid soils|liming|groundnuts"),
        ("Padi, Jagung", "Padi|Jagung"),
        ("Kata kunci: padi; Oryza sativa L.", "padi|Oryza sativa L."),
        ("2,4-D, 2, 4, 5-T, N,N-dimethylurea, weeds", "2,4-D|2, 4, 5-T|N,N-dimethylurea|weeds"),
        ("COVID-19, 2,4-D, β-1,3-glucan", "COVID-19|2,4-D|β-1,3-glucan"),
        ("nutrients (N, P, K), yield", "nutrients (N, P, K)|yield"),
        ("Rice, Upland; soils", "Rice, Upland|soils"),
        ("Plants, Genetically Modified", "Plants, Genetically Modified"),
        ("Korea, Republic of", "Korea, Republic of"),
        ("ข้าว, ปุ๋ย", "ข้าว|ปุ๋ย"),
        ("ข้าวขาวดอกมะลิ 105 ปุ๋ยหมัก ผลผลิต ดินเค็ม", "ข้าวขาวดอกมะลิ 105|ปุ๋ยหมัก|ผลผลิต|ดินเค็ม"),
        ("สมใจ ตัวอย่างดี", "สมใจ ตัวอย่างดี"),
    ],
)
def test_keyword_lists(text, expected):
    assert split_keywords(text) == expected.split("|")


@pytest.mark.parametrize("text", ["Diet, High-Fat", "Management, Monitoring, Policy and Law"])
def test_a_heading_among_others_stays_whole(text):
    assert split_keywords(text, alone=False) == [text]
