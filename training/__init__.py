"""The scripts that make the handwriting reader's weights. docs/scanning-model.md says how to run them."""

import reference  # noqa: F401  (it turns off onnxruntime's telemetry)
