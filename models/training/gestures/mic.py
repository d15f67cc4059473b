"""Trains models/mic-encoder.onnx and models/mic-matcher.onnx on what models/mic-sounds.onnx hears. Train that first."""

from breathclick.core.kinds import SensorKind
from models.training.gestures.trainer import Recipe, train
from models.training.mic.clips import read_clips
from models.training.mic.scenes import MicEpisodes

if __name__ == "__main__":
    episodes = MicEpisodes(read_clips())
    train(Recipe(SensorKind.MIC, 10_000, episodes, fresh_per_batch=0.6, varied=episodes.varied))
