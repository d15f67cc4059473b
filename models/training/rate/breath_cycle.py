"""Trains models/breath-cycle.onnx. About five minutes on one core."""

from models.training.corpus import corpus_folder
from models.training.rate.network import train
from models.training.rate.scenes import Scenes

if __name__ == "__main__":
    train("breath-cycle", 14_000, lambda rng: Scenes(rng, corpus_folder(), count=3000).batch)
