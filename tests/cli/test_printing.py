from gtoc8gui.cli.printing import print_table


def test_a_table_is_laid_out_alike_whether_or_not_its_text_is_ascii(capsys):
    print_table(("Name", "km"), [("Sersic 159", "5"), ("Io", "1,200")])
    plain = capsys.readouterr().out
    assert plain == "Name           km\nSersic 159      5\nIo          1,200\n"
    print_table(("Name", "km"), [("Sérsic 159", "5"), ("Io", "1,200")])
    assert capsys.readouterr().out == plain.replace("Sersic", "Sérsic")


def test_a_table_that_is_too_wide_is_folded_and_loses_nothing(capsys):
    print_table(("Name", "km"), [("x" * 400, "5")])
    printed = capsys.readouterr().out
    assert printed.count("x") == 400 and max(map(len, printed.splitlines())) <= 160
