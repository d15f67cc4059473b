"""Trains models/ppg-encoder.onnx and models/ppg-matcher.onnx. They read models/ppg-curve.onnx, so train that first."""

from breathclick.core.kinds import SensorKind
from breathclick.gestures.inputs.ppg import PATIENCE
from models.training.gestures.trainer import Recipe, train
from models.training.ppg.stories import SPEED, cropped, ppg_episode

if __name__ == "__main__":
    train(Recipe(SensorKind.PPG, 3000, ppg_episode, 0.4, cropped, PATIENCE / SPEED, continues=True))
