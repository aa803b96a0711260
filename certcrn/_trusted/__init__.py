"""All that a conclusion about dynamics asks you to trust, beside checker.py.

This folder imports only the standard library and checker.py, and does no search.
docs/rules.md proves each rule, under the names used here.
"""
