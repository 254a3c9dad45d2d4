import pytest

from tests.fdss.tables.conftest import plain


def table(names, encoding):
    return "\n".join(["item,2023,2024", *(f"{name},1,2" for name in names)]).encode(encoding)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("北京 上海", "gbk"),
        ("苹果 香蕉 牛奶", "gbk"),
        ("鞠地壕靛鞠地壕靛鞠地壕靛", "gbk"),
        ("서울 부산 대구", "cp949"),
        ("台北 高雄 蘋果", "cp950"),
        ("東京 りんご バナナ", "cp932"),
        ("Москва Казань", "cp1251"),
        ("חלב לחם מכירות", "cp1255"),
        ("Łódź Miesiąc Masło", "cp1250"),
        ("Größe Crème £5 ½° cm³ m³h", "cp1252"),
    ],
)
def test_a_few_names_show_their_code_page(read, names, encoding):
    assert list(plain(read(table(names.split(), encoding)))) == names.split()


def test_the_first_release_keeps_the_keys_that_it_gave(read):
    names = ["北京", "大米"]
    as_korean = [name.encode("gbk").decode("cp949") for name in names]
    assert list(plain(read(table(names, "gbk"), as_written=True))) == as_korean


def test_full_width_letters_and_digits_are_the_usual_ones(read):
    def wide(text):
        return "".join(chr(ord(char) + 0xFEE0) for char in text)

    text = f"item,year,sales|Mug,2022,1|{wide('Mug')},2023,{wide('-12.5')}|Mug,2024,3"
    assert plain(read(text)) == {"Mug": ("2022-01-01", [1, -12.5, 3])}
