import pytest

from bridge.legacy.recognition import recognise_record
from bridge.pipeline import recognisers
from bridge.run import Options, Run
from tests.legacy.records import delimited, isis

MARC_21 = [
    delimited("245 10$aТорф", "920 ##$aJ", "700 1#$aОрлов", leader="00000nam a2200000 i 4500"),
    delimited("650 #7$aТорф$2local", leader="00000nam a2200000 i 4500"),
    delimited("100 1#$a19991231 group of artists", "245 10$aТорф", leader="00000nam a2200000 i 4500"),
    delimited("001 1", "100 1#$aОрлов, И.", "675 ##$aБСЭ", leader="00000nz  a2200000n  4500"),
    delimited("084 0#$audc", "153 ##$a662.641", leader="00000nw  a2200000n  4500"),
    delimited("004 1", "852 ##$aРГБ", leader="00000nx  a22000001n 4500"),
]
UNKNOWN = isis("001 BR1.1", "004 LILACS", "005 S", "021 3", "035 1980-5764")


@pytest.mark.parametrize(
    ("record", "profile"),
    [
        (isis("005 07.01-01А.1", "021 Торф", "035 01"), "viniti"),
        (isis("004 Рус.", "514 CH2007-ВИНИТИ"), "viniti"),
        (delimited("100 ##$a19980716d1997    u  y0rusy0189    ca", "200 1#$aТорф"), "rusmarc"),
        (delimited("200 1#$aТорф"), "rusmarc"),
        (delimited("100 ##$a19980716arusy50      ca", "250 ##$aТорф", leader="00000nx  j2200000   450 "), "rusmarc"),
        (isis("920 NJ"), "irbis"),
        (isis("101 rus", "210 ^AМ.", "200 ^AТорф"), "irbis"),
        (delimited("101 ##rus", "102 ##RU", "200 ##$aТорф"), "irbis"),
        (delimited("920 ##PAZK", "200 ##$AТорф"), "irbis"),
        (UNKNOWN, ""),
    ],
)
def test_a_format_is_known_by_its_fields(record, profile):
    assert recognise_record(record) == profile


@pytest.mark.parametrize("record", MARC_21)
@pytest.mark.parametrize("overlay", [{}, {"profile": {}}])
def test_marc_21_is_never_taken_for_a_profile(record, overlay):
    run = Run(Options(overlay=overlay))
    assert recognisers.score_marc_21([record], run) >= 0.8
    assert recognisers.score_rusmarc([record], run) == recognisers.score_users_profile([record], run) == 0


def test_a_users_profile_takes_whatever_is_not_marc_21():
    assert recognisers.score_users_profile([UNKNOWN], Run(Options(overlay={"profile": {}}))) == 1
