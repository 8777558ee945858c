"""Quantities, formulas, families, tables, the solver and accepted ranges."""

import os

# onnxruntime reports to Microsoft unless this is set before it is first imported. Every process of ours, a worker or
# a training script too, imports this package before it imports onnxruntime.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
