"""Runs the `grapeshot` command in this process."""

from click.testing import CliRunner

from graphscope.cli.main import grapeshot


def invoke(*words):
    result = CliRunner().invoke(grapeshot, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return [line.split() for line in result.stdout.splitlines()]
