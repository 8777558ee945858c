import pytest

from reference.family.own_tables import read_table_file
from tests.exams import write

ROWS = "profile,W [cm^3],h [mm]\nIPE 160,108.7,160\n"


@pytest.mark.parametrize(
    "text",
    [
        f"Rolled profiles,,\nfrom the handbook\n\n{ROWS}IPE 400,1156.4,400\n",
        ",profile,,W [cm^3],h [mm]\n,IPE 160,,108.7,160\n,IPE 400,,1156.4,400\n",
        f'{ROWS}IPE 400,"1,156.4",400 mm\n',
        "profile;W [cm^3];h [mm]\nIPE 160;108,7;160\nIPE 400;1.156,4;400\n",
    ],
)
def test_a_table_as_people_save_it(tmp_path, text):
    assert read_table_file(write(tmp_path / "table.csv", text))[0] == {
        "columns": ["profile", "W [cm^3]", "h [mm]"],
        "rows": [["IPE 160", 108.7, 160], ["IPE 400", 1156.4, 400]],
    }
