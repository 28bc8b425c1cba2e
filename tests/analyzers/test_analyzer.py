import os
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers.analyzer import Analyzer
from analyzers.languages.thai.segmentation import Segmenter
from analyzers.languages.thai.spelling import as_latin, as_thai, normalize
from analyzers.memo import Memo
from indexer.vocabulary.analysis import Vocabulary

PIECES = ["ข้าว", "ปุ๋ยไนโตรเจน", "เเพะ", "ลําไย", "้", "เ", "\u200b", " ", "๓", "ๆ", "a's", "稻", ","]
ANY_TEXT = st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


@pytest.fixture(scope="module")
def analyzer():
    return Vocabulary().analyzer


def meet(analyzer, one, other):
    [ours], [theirs] = analyzer.words(one), analyzer.words(other)
    return not set(ours.loose).isdisjoint(theirs.stack)


@pytest.mark.parametrize(
    "pair",
    [
        "pupuk/pemupukan",
        "ternak/peternakan",
        "tanam/penanaman",
        "kendali/pengendalian",
        "perah/pemerahan",
        "kering/pengeringan",
        "ukur/pengukuran",
        "kemas/pengemasan",
        "makan/memakan",
        "masak/pemasakan",
        "bank/perbankan",
        "rawat/perawatan",
        "cek/pengecekan",
        "ajar/pembelajaran",
        "tahu/pengetahuan",
        "baik/memperbaiki",
        "pasti/ketidakpastian",
        "anekaragam/keanekaragaman",
        "tunjuk/menunjukan",
        "kelompok/pengelompokkan",
        "panen/pascapanen",
        "benih/benih2",
        "kayu/kaju",
        "pembayaran/pembajaran",
        "nyamuk/njamoek",
        "syarat/sjarat",
        "jakarta/djakarta",
        "yogyakarta/jogjakarta",
        "kualitas/kwalitas",
        "istri/isteri",
        "lembap/kelembaban",
        "mineral/minerals",
        "volume/volumes",
        "plant/planting",
        "analyze/analysed",
        "liter/litres",
        "mold/moulds",
        "hemoglobin/haemoglobin",
        "fungus/fungi",
        "virus/viruses",
        "behavior/behavioural",
        "1999/2542",
    ],
)
def test_forms_that_meet(analyzer, pair):
    assert meet(analyzer, *pair.split("/"))


@pytest.mark.parametrize(
    "pair",
    [
        "merah/pemerahan",
        "nila/senilai",
        "pupu/pemupukan",
        "bal/bali",
        "delai/kedelai",
        "malu/maluku",
        "diri/kediri",
        "bera/beras",
        "tuna/tunas",
        "rusa/kerusakan",
        "ikan/memberikan",
        "karang/pekarangan",
        "hati/perhatian",
        "band/banding",
        "mayor/major",
        "laju/layu",
        "flor/flour",
        "pascapanen/panen",
    ],
)
def test_words_that_stay_apart(analyzer, pair):
    assert not meet(analyzer, *pair.split("/"))


@pytest.mark.parametrize(
    "parts",
    [
        "ปุ๋ย|ไนโตรเจน",
        "ข้าว|เหนียว",
        "โค|นม",
        "ชาว|นา",
        "น้ำ|ตาล",
        "ตาราง",
        "อัตรา",
        "จังหวัด",
        "กระบือ",
        "ข้าว|สี|ขาว",
    ],
)
def test_thai_positions_are_the_finest_real_words(analyzer, parts):
    assert [word.text for word in analyzer.words(parts.replace("|", ""))] == parts.split("|")


def test_a_compound_is_stacked_on_its_first_part(analyzer):
    stacks = [word.stack for word in analyzer.words("ปุ๋ยไนโตรเจน")]
    assert stacks == [("ปุ๋ย", "=ปุ๋ยไนโตรเจน"), ("ไนโตรเจน",)]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("น\u0e4d\u0e49า", "น้ำ"),
        ("น\u0e49\u0e4dา", "น้ำ"),
        ("นำ\u0e49", "น้ำ"),
        ("พันธ\u0e4c\u0e38", "พันธุ์"),
        ("ทัง\u0e49", "ทั้ง"),
        ("ป\uf701ก", "ปิก"),
        ("ไม\uf70b", "ไม้"),
        ("ฤาษี", "ฤๅษี"),
        ("ปลๅ", "ปลา"),
    ],
)
def test_thai_typing_variants(typed, meant):
    assert normalize(typed) == meant == normalize(meant)


def test_tokens_point_into_the_text_as_written(analyzer):
    text = "เลี้ยงเเพะและสุ\u200bกร, farmer's CO₂ต่อลําไย"
    found = [text[token.start : token.end] for token in analyzer.tokens(text)]
    assert found == ["เลี้ยง", "เเพะ", "และ", "สุ\u200bกร", "farmer's", "CO₂", "ต่อ", "ลําไย"]


PUNCTUATED = st.lists(
    st.sampled_from(["mata", "Ab", "x", "2", "15", *"-/.,;:()%\"'"]), max_size=6
).map("".join)


@settings(max_examples=1000)
@given(ANY_TEXT | PUNCTUATED)
def test_tokens_and_words_agree_on_any_text(analyzer, text):
    tokens = analyzer.tokens(text)
    assert [token.word for token in tokens] == analyzer.words(text)
    bounds = [bound for token in tokens for bound in (token.start, token.end)]
    assert bounds == sorted(bounds)
    assert all([term] == term.split() for token in tokens for term in token.word.stack)


def test_a_very_long_thai_run_loses_nothing(analyzer):
    run = "ด้านหน้าแปลงนา" * 300
    assert "".join(word.text for word in analyzer.words(run)) == run


def test_a_librarys_latin_word_is_never_stemmed():
    assert Analyzer().word("tegalan").loose == ("~tegal",)
    assert Analyzer(["Tegalan"]).word("tegalan").loose == ("~tegalan",)


def test_keyboard():
    assert as_thai("-hk; x6Jp") == "ข้าว ปุ๋ย"
    assert as_latin("พรแำ") == "rice"


def test_a_memo_is_bounded():
    memo = Memo(str.upper, size=3, longest=5)
    assert [memo[text] for text in ("a", "b", "c", "d", "too long")] == [*"ABCD", "TOO LONG"]
    assert list(memo) == ["d"]


def test_thai_writes_nothing_to_the_home_folder(tmp_path):
    code = (
        "import sys; from analyzers.analyzer import Analyzer;"
        "assert len(Analyzer().words('\\u0e1b\\u0e25\\u0e32\\u0e43\\u0e19\\u0e19\\u0e32')) == 3;"
        "assert 'pythainlp' not in sys.modules"
    )
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=os.environ | home, check=True)
    assert list(tmp_path.iterdir()) == []


def test_thai_is_still_cut_on_a_full_disk(monkeypatch, caplog):
    def refuse(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("tempfile.TemporaryDirectory", refuse)
    assert Segmenter({"ไม่มีใครใช้"}).cut("ปลาในนา") == ["ปลา", "ใน", "นา"]
    assert "No space left" in caplog.text
