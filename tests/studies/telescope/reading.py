"""The steps of reading and writing files, which the product joins with others."""

from gtoc8gui.studies.telescope.files.catalogue.reading import catalogue_in, parse_table


def parse_catalogue(content, path, frame=None, encoding=None):
    return catalogue_in(parse_table(content, path, encoding), frame)
