"""The rows of the tables of quantities: the engineering, in the form that ``engine`` evaluates."""

MODEL_VERSION = 4
"""Raised by one whenever a formula changes a result, so that old and new results never mix."""
