"""The entry point of `python -m mechexam`."""

from mechexam.cli.arguments import main

main(prog_name="mechexam")
