#!/usr/bin/env bash
# Installs the wheel into an empty environment, away from the checkout, and tests it. Then installs from git with pip.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target} PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH ROUNDEL_BINARY

cp tests/python/{servers,test_package}.py examples/python/quick_start.py examples/flanges.csv "$scratch"
cd "$scratch"
python3 -m venv wheel
wheel/bin/pip install --no-index "$checkout"/target/wheels/*.whl
# The wheel must work with nothing else installed, and with no Rust or cmake on the PATH.
PATH=$scratch/wheel/bin python quick_start.py flanges.csv
PATH=$scratch/wheel/bin roundel --version

wheel/bin/pip install --constraint "$checkout/tests/python/requirements.txt" mypy pandas polars pytest ruff
wheel/bin/pytest -p no:cacheprovider -p servers --quiet -o pythonpath=. test_package.py
wheel/bin/ruff check --no-cache --config "$checkout/pyproject.toml" wheel/lib/python*/site-packages/roundel/*.py
wheel/bin/mypy --strict quick_start.py
wheel/bin/mypy --strict --package roundel

python3 -m venv git
git/bin/pip install "git+file://$checkout"
git/bin/python quick_start.py flanges.csv
