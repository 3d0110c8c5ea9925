"""A report as a tree, for tests that need no browser."""

from lxml import html

from ruledelta.render.html import render_report


def parsed(filing):
    return html.fromstring(render_report(filing))


def texts(tree, path):
    return [" ".join(element.text_content().split()) for element in tree.xpath(path)]


def of_class(name):
    return f"//*[contains(concat(' ', @class, ' '), ' {name} ')]"
