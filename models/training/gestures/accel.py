"""Trains models/accel-encoder.onnx and models/accel-matcher.onnx."""

from breathclick.core.kinds import SensorKind
from models.training.chest.accel_scenes import accel_episode
from models.training.gestures.trainer import Recipe, train

if __name__ == "__main__":
    train(Recipe(SensorKind.ACCEL, 4000, accel_episode, fresh_per_batch=1.5, continues=True))
