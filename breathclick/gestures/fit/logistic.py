"""Logistic regression that starts from logits it is given, and leaves them only as far as the evidence asks."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from breathclick.core.samples import Floats

CONSTANT_SPREAD = 1.5


def fit_shift(logits: Floats, features: Floats, labels: NDArray[np.intp], weights: Floats, spreads: Floats) -> Floats:
    """[classes, features + 1]: the weights and the constant that are to be added to each class's logit.

    `logits` is [steps, classes] against a class "nothing", whose label is 0. `features` is [steps, classes, features].
    `spreads` is [classes, features]: how large each weight is expected to be, before the evidence.
    """
    from scipy.optimize import minimize  # slow to import, and only a fit needs it

    spreads = np.hstack([spreads, np.full((len(spreads), 1), CONSTANT_SPREAD)])
    inputs = (np.concatenate([features, np.ones((*logits.shape, 1))], axis=2) * spreads).transpose(1, 0, 2).copy()
    truth = labels == np.arange(1, logits.shape[1] + 1)[:, None]

    def loss(flat: Floats) -> tuple[float, Floats]:
        shifted = logits.T + (inputs @ flat.reshape(len(inputs), -1, 1))[..., 0]
        total = np.logaddexp(logsumexp(shifted, axis=0), 0)
        errors = (np.exp(shifted - total) - truth) * weights
        value = weights @ (total - (shifted * truth).sum(axis=0)) + flat @ flat / 2
        return float(value), (errors[:, None] @ inputs).ravel() + flat

    start = np.zeros(inputs.shape[0] * inputs.shape[2])
    found = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 40}).x.reshape(len(inputs), -1)
    return np.asarray(found * spreads)
