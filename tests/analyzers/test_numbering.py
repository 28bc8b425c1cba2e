"""The journals here are made up; the ways of numbering are those of real repositories."""

import pytest

from analyzers.numbering import parse_citation, parse_numbering, tidy_numbering


def parts(text):
    return tuple(text.split("|"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("v. 12(2) p. 49-57", "12|2|49-57"),
        ("v. 41(3-4) p. 151-153, 160", "41|3-4|151-153, 160"),
        ("v. 7 (2016) p. 11", "7||11"),
        ("v. 12(no. 2) p. 5", "12|2|5"),
        ("(no. 14) p. 3-9", "|14|3-9"),
        ("(pt. 2) p. 3-9", "|pt. 2|3-9"),
        ("v. 55(suppl. 1) p. S12-S19", "55|suppl. 1|S12-S19"),
        ("Vol. 24, pt. B no. 9 (Sept. 1993), p. 235-48", "24|9|235-48"),
        ("Volume 16 no. 9 p. e0256694", "16|9|e0256694"),
        ("volume 258; pages 162-171, ill. Ref.", "258||162-171"),
        ("Volume 10 no. 1; 10 pages.", "10|1|"),
        ("Volume: 10, Issue: 3 252-264", "10|3|252-264"),
        ("Volume: 12, Issue: 2195-201", "12|2|195-201"),
        ("Volume: 12, Issue: 11-12", "12|11-12|"),
        ("Jilid XII, Nomor 2, hlm. 33 – 41", "XII|2|33-41"),
        ("Tahun ke-5 No. 3 Tahun 2019 hal 4 s.d. 9", "5|3|4-9"),
        ("Jilid 4 Bil. 2 (2011)", "4|2|"),
        ("Edisi 14, Juni 2019", "|14|"),
        ("Vol.3No.1&2", "3|1&2|"),
        ("Vol 5, No 2016", "5||"),
        ("ปีที่ ๑๒ ฉบับที่ ๓ (ก.ค.-ก.ย. ๒๕๖๒) หน้า ๔๕-๕๖", "12|3|45-56"),
        ("ปีที่5เล่มที่2 หน้า7", "5|2|7"),
        ("เล่ม 9 หมายเลข 1", "9|1|"),
        ("ปีที่ 47 ฉบับพิเศษ 1", "47|ฉบับพิเศษ 1|"),
        ("12(3): 45-56", "12|3|45-56"),
        ("12:45-56", "12||45-56"),
        ("v.3/n.№1, 2015", "3|1|"),
        ("v./n.no. 3", "|3|"),
        ("v.1/n.1 (8)", "1|1 (8)|"),
        ("p. 9-39", "||9-39"),
        ("24 p. 28 cm", "||"),
        ("2 v. 30 cm", "||"),
        ("viii, 96 hlm. : ilus. ; 21 cm", "||"),
        ("1 atlas (24 maps)", "||"),
        ("120 หน้า", "||"),
        ("", "||"),
    ],
)
def test_numbering(text, expected):
    assert parse_numbering(text) == parts(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tani; Vol 12, No 2 (2019): Juni 2019; 101-109", "Tani|12|2|101-109|2019"),
        ("Tani; Vol 7 (2016); 11 - 19", "Tani|7||11-19|2016"),
        ("Tani; No. 4 (2018); 20", "Tani||4|20|2018"),
        ("Tani; Vol. XII No. 2 (2017); i-iv", "Tani|XII|2|i-iv|2017"),
        ("Tani; Vol. 3 No. 1 (2020): 2019-2020", "Tani|3|1||2020"),
        ("Tani; Vol. 3 No. 1 (2020): 1 Januari - 30 Juni", "Tani|3|1||2020"),
        ("Tani; Vol. 3 (2020): Volume 3 Nomor 2; e1042", "Tani|3|2|e1042|2020"),
        ("Tani; Vol. 9 No. 12 (2021); 2019-2031", "Tani|9|12|2019-2031|2021"),
        ("Tani; Vol. 9 No. Suppl. 2 (2021); Hal. 5-9", "Tani|9|Suppl. 2|5-9|2021"),
        ("Tani; Vol. 9 No. 2 (2021): Special Issue; 5-9", "Tani|9|2|5-9|2021"),
        ("Tani; 2022: Prosiding; 5-9", "Tani|||5-9|2022"),
        ("Tani; 2022", "Tani||||2022"),
        ("Tani; Articles in press", "Tani||||"),
        ("Tani; ; 5-9", "Tani|||5-9|"),
        ("Tani; Ilmu dan Seni; Vol 1 No 1 (2020)", "Tani; Ilmu dan Seni|1|1||2020"),
        ("Agro 4.0 (Online); Vol 1 (2020)", "Agro 4.0 (Online)|1|||2020"),
        ("วารสารนา; ปีที่ 12 ฉบับที่ 3 (2562): กันยายน-ธันวาคม; ๔๕-๕๖", "วารสารนา|12|3|45-56|2562"),
        ("วารสารนา ปีที่ 12 ฉบับที่ 3 หน้า 45-56", "วารสารนา|12|3|45-56|"),
        ("วารสารนา. 12, 3 (ก.ย. 2562), 45-56", "วารสารนา|12|3|45-56|2562"),
        ("Kebun, 7 (1). pp. 21-30. ISSN 2999-0017", "Kebun|7|1|21-30|"),
        ("Kebun, 7. p. 21.", "Kebun|7||21|"),
        ("Kebun (4). pp. 21-30.", "Kebun||4|21-30|"),
        ("Kebun, 32(6), 9-14. doi:10.99999/k.1-2", "Kebun|32|6|9-14|"),
        ("Kebun 146, no. 3 (2017): 223-235.", "Kebun|146|3|223-235|2017"),
        ("Kebun, 24/25. pp. 4-9.", "Kebun|24/25||4-9|"),
        ("Kebun 2019, 14(1), 1-8", "Kebun|14|1|1-8|2019"),
        ("Bul. Kebun. (36) (2) 101 - 107 (2008)", "Bul. Kebun.|36|2|101-107|2008"),
        ("Kebun; Vol. CXII No. 1 (Suppl.) (2019); 3-4 hlm", "Kebun|CXII|1 Suppl.|3-4|2019"),
        ("วารสารนา; ปีที่ 3 ฉบับที่ 2/2562; 1-9", "วารสารนา|3|2|1-9|2562"),
        ("Kebun 32, 9-14", "Kebun|32||9-14|"),
        ("Kebun, 32, 6, 9-14", "Kebun|32|6|9-14|"),
        ("Kebun. 2019;12(3):45-56.", "Kebun|12|3|45-56|2019"),
        ("Kebun 12 (2019) 45-56", "Kebun|12||45-56|2019"),
        ("J. Kebun Trop. 12(3): 45-56 (2019)", "J. Kebun Trop.|12|3|45-56|2019"),
        ("Kebun, Vol. 2, No. 1, Juni 2019: 1-9", "Kebun|2|1|1-9|2019"),
        ("Seri Agribisnis;12", "Seri Agribisnis|12|||"),
        ("Agenda 21 News", "Agenda 21 News||||"),
        ("No-Till Farmer", "No-Till Farmer||||"),
    ],
)
def test_citation(text, expected):
    title, numbering, year = parse_citation(text)
    assert (title, *numbering, year) == parts(expected)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("v. v. 176||", "176||"),
        ("v. 7 issue 4||", "7|4|"),
        ("12(3)||45 -- 56", "12|3|45-56"),
        ("Vol. ๑๒|No. 3|hlm. 5", "12|3|5"),
        ("No. 3||", "|3|"),
        ("24/25|54 Part 1|e025", "24/25|54 Part 1|e025"),
        ("V|November|v-ix", "V|November|v-ix"),
    ],
)
def test_numbering_in_three_fields(given, expected):
    assert tidy_numbering(*parts(given)) == parts(expected)


@pytest.mark.parametrize(
    ("numbering", "expected"),
    [
        ("Vol 0, No 0 (2019): In Press", "||"),
        ("Vol 12, No 0 (2019); 1-5", "12||1-5"),
        ("Vol 0, No 10 (2019); 1-5", "|10|1-5"),
    ],
)
def test_a_zero_from_ojs_is_no_volume_or_issue(numbering, expected):
    assert parse_citation(f"Jurnal Tani; {numbering}") == ("Jurnal Tani", parts(expected), "2019")
