"""The metadata is in pyproject.toml. Nothing here may import Sage."""

from setuptools import setup

setup()
