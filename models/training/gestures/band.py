"""Trains models/band-encoder.onnx and models/band-matcher.onnx."""

from breathclick.core.kinds import SensorKind
from models.training.chest.band_scenes import band_episode
from models.training.gestures.trainer import Recipe, train

if __name__ == "__main__":
    train(Recipe(SensorKind.BAND, 7500, band_episode, fresh_per_batch=2))
