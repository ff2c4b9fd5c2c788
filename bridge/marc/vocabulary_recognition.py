"""The name under which the pipeline imports `bridge.marc.vocabulary.recognition`."""

from bridge.marc.vocabulary.recognition import holds_vocabulary

__all__ = ["holds_vocabulary"]
