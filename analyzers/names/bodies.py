"""Whether a name is that of a corporate body. Files list bodies among their personal authors."""

import re
from functools import lru_cache

from analyzers.folding import plain

# These patterns read `plain` text: lower case, without accents.
_WORKPLACE = (
    r"\b(?:univers(?:it|id)\w+|univ\.|uniwersytet\w*|univerzit\w+|instit[uy]\w+|istituto|enstitu\w+"
    r"|fa[ck]ul[td]\w+|facolta|d[ei]part[ae]?[mn]e\w+|dept\b|laborat[oua]\w+|col+eg(?:e|io)\b"
    r"|poli?y?te[ck]h?ni\w+|a[ck]adem(?:y|i|ia|ie)\b|yuksek ?okulu|bolumu|anabilim|mudurlugu"
    r"|jurusan|program (?:studi|magister|doktor)|pascasarjana|sekolah tinggi|mahasiswa"
    r"|(?:prodi|dosen|balai|pusat) [a-z]{4,}|loka (?:pen|riset)|puslit|bptp|projesi"
    r"|staf pengajar|(?:graduate|high|vocational) school|school of|division of"
    r"|balit(?:bang\w*|t?(?:ro|sa|nak|tas|bu|kabi|vet|pa|tra|ka|hi|anah|sereal))\b"
    r"|(?:research|experiment\w*) (?:cent(?:er|re)|station|unit)|cent(?:er|re|ro) (?:for|of|de))"
    r"|университет|институт|факультет|кафедр|академи"
    r"|วิทยาลัย|(?:^| )(?:คณะ(?!ผู้|กรรม|ทำงาน)|ภาควิชา|สาขาวิชา|สถาบัน|ศูนย์|สถานี|โรงเรียน|โรงพยาบาล)"
)
_OTHER_BODY = (
    r"\b(?:minist(?:ry|ere|erio|erstvo)|kementr?e?rian|bakanligi|dire[ck]tora[td]e?|ditjen"
    r"|organi[sz]a[ct]\w+|asso[cs]ia[ct]\w+|asosiasi|society|foundation|funda[ct]\w+|federation"
    r"|commi(?:ssion|ttee)|consortium|corporation|agency|government|secretariat|sekretariat"
    r"|authority|conservancy|programme|museum|library|perpustakaan|lembaga|yayasan|penerbit"
    r"|pemerintah|panitia|perhimpunan|koperasi|redaksi|embrapa|world bank|united nations"
    r"|(?:working|study|research) group|ltd|gmbh|tbk)\b|\binc\.?$|& (?:co|sons)\b"
    r"|\b(?:badan|dinas|komisi|forum|ikatan|kelompok|majelis) [a-z]{4,}"
    r"|\b(?:biro|kantor|dewan) (?:pe[mnr]\w{5,}|pusat|riset|bahasa|menteri|wilayah|hukum"
    r"|\w+ nasional)"
    r"|^tim (?:pen\w+|editor|ahli|kerja|teknis|\w+ \w+ \w+)\b|^bank indonesia"
    r"|^(?:กรม(?!พระ|หลวง|หมื่น|ขุน|สมเด็จ)|กระทรวง|สำนัก|คณะ|บริษัท|มูลนิธิ|สมาคม|องค์การ|ธนาคาร|สหกรณ์"
    r"|กอง(?:ทุน|วิจัย|แผน|ส่งเสริม|บรรณาธิการ|การ)|กลุ่ม(?:วิจัย|งาน)|ฝ่าย|สภา(?:วิจัย|เกษตร))"
)
_IS_WORKPLACE = re.compile(_WORKPLACE)
_IS_BODY = re.compile(f"{_WORKPLACE}|{_OTHER_BODY}")

# These are also surnames (Bureau, Center, Council), so they need a second sign.
_PERHAPS = re.compile(
    r"\b(?:bureau|cent(?:er|re|ro)|council|office|board|bank|school|services?|station|group|union"
    r"|company|network|team|division|unit|project|program|fund|press|hospital)\b"
)
_TOPIC = re.compile(
    r"\b(?:of|for|the(?= \w+ \w+ \w)|research|(?:inter)?national|regional|agri\w{4,}|agro\w{4,}"
    r"|develop\w+|scien[ct]\w+|\w{3,}olog(?:y|i|ical)|environment\w*|engineering|econom\w+"
    r"|statisti\w+|forestry|fisheries|livestock|animal|plant|crops?|soil|food|health|extension"
    r"|breeding|protection|management|resources|rural|asian|european|african|pertanian|penelitian"
    r"|aquaculture|student|lecturer|peternakan|perikanan|kehutanan|nasional|nations|states"
    r"|kingdom)\b"
)
_PLACE = re.compile(
    r"\b(?:indonesia|thailand|malaysia|philippines|vietnam|india|china|japan|australia|turkey"
    r"|turkiye|brazil|brasil|nigeria|usa|netherlands|new zealand|great britain|jawa|sumate?ra"
    r"|sulawesi|kalimantan|jakarta|bogor|bandung|yogyakarta|bangkok|kabupaten|provinsi)\b"
    r"|ประเทศ|จังหวัด|กรุงเทพ"
)
# "PT" and "CV" are also initials, as in CV Raman.
_BY_CAPITALS = re.compile(
    r"(?:PT|CV|UD)(?:\. ?\w{3,}| \w{3,} \w{3,})|(?:IPB|UGM|ITB|UPT|UIN|IAIN|SMK|SMA) \w{3,}"
    r"|(?:FAO|IRRI|WHO|USDA|UNESCO|UNDP|UNEP|OECD|IFPRI|IFAD|CIMMYT|CIAT|CIFOR|ICRAF|ICRISAT|ILRI"
    r"|IITA|CGIAR|CIRAD|INRAE?|CSIRO|ASEAN|BPS|LIPI|BRIN|BPPT|BAPPENAS|PUSTAKA)\b(?!,? [A-Z]\.)"
)
_SURNAME_AND_INITIALS = re.compile(r"[^\W\d_]+,? (?:[A-Z][. -]*){1,3}")


@lru_cache(maxsize=20_000)
def is_body(name: str) -> bool:
    if _BY_CAPITALS.match(name):
        return True
    text = plain(name.partition("(")[0].strip() or name)
    if _IS_BODY.search(text):
        return not ("," in name and _SURNAME_AND_INITIALS.fullmatch(name))
    topics = len(_TOPIC.findall(text))
    return topics > 1 or (topics == 1 and "," not in text and _PERHAPS.search(text) is not None)


def is_workplace(name: str) -> bool:
    """A university, a department or an institute: what an author gives as an affiliation."""
    return _IS_WORKPLACE.search(plain(name)) is not None


def could_be_person(text: str) -> bool:
    """A short run of words that names no body, subject or place."""
    words = plain(text)
    return (
        0 < len(words.split()) <= 6
        and not re.search(r"\d{3}", words)
        and not (is_body(text) or _TOPIC.search(words) or _PLACE.search(words))
    )
