"""Writes the training rows of each table of the reference folder's arena, as a suite for `npm run bench:portfolio`.

    python bench/portfolio/training_rows.py FOLDER [FOLD]

The held-out rows go into a file of their own. The order is derived without them.
"""
import json
import sys
from pathlib import Path

import pandas as pd

ARENA = Path("../shared/arena")
sys.path.insert(0, str(ARENA))
sys.dont_write_bytecode = True
from arena import test_rows  # noqa: E402

folder, fold = Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
folder.mkdir(parents=True, exist_ok=True)
suite = {}
for name, table in json.loads((ARENA / "tables.json").read_text()).items():
    rows = pd.read_csv(ARENA / table["file"], dtype=str, keep_default_na=False)
    is_number = table["task"] == "regression"
    held = test_rows(rows[table["label"]], not is_number, fold)
    rows.drop(index=held).to_csv(folder / f"{name}.csv", index=False)
    rows.iloc[held].to_csv(folder / f"{name}.held-out.csv", index=False)
    task = "regression" if is_number else "classification"
    suite[name] = {"file": f"{name}.csv", "heldOut": f"{name}.held-out.csv", "label": table["label"], "task": task}
(folder / "suite.json").write_text(json.dumps(suite, indent=1))
