"""`python -m gtoc8gui`, and the entry of the frozen program."""

from gtoc8gui.cli import main

if __name__ == "__main__":
    main()
