"""Optuna's TPE, with its default settings, on an objective that the calling process computes.

Usage: optuna_peer.py RANGES_JSON TRIALS SEED. Prints each candidate as a line of JSON, and reads back its loss.
"""

import json
import sys

import optuna

ranges, trials, seed = json.loads(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])


def objective(trial: optuna.Trial) -> float:
    params = {}
    for key, domain in ranges.items():
        suggest = trial.suggest_int if domain["type"].lower().endswith("integer") else trial.suggest_float
        params[key] = suggest(key, domain["min"], domain["max"], log=domain["type"].startswith("log"))
    print(json.dumps(params), flush=True)
    return float(input())


optuna.logging.set_verbosity(optuna.logging.ERROR)
optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, n_trials=trials)
