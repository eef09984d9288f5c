"""The steps of reading and writing files, which the product joins with others."""

from gtoc8gui.files.containers import list_members
from gtoc8gui.files.saving import save_files
from gtoc8gui.studies.telescope.files.catalogue.reading import catalogue_in, parse_table
from gtoc8gui.studies.telescope.files.solution.text_files import (
    solution_among,
    solution_contents,
    without_templates,
)


def parse_catalogue(content, path, frame=None, encoding=None):
    return catalogue_in(parse_table(content, path, encoding), frame)


def write_solution(solution, folder):
    save_files(folder, solution_contents(solution))


def read_solution(path):
    return solution_among(without_templates(list_members(path)), path)
