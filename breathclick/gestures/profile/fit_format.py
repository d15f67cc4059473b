"""A fit as named arrays, for the profile's file."""

from collections.abc import Mapping

import numpy as np

from breathclick.core.kinds import Gesture
from breathclick.core.samples import Floats
from breathclick.gestures.activity import ActivityModel
from breathclick.gestures.inputs.ppg_response import Response
from breathclick.gestures.profile.fit import Example, Fit, Outline, Tuning
from breathclick.gestures.templates import Template

_QUICK = "quick"


def fit_arrays(fit: Fit) -> dict[str, Floats]:
    arrays = {
        "inhale_sign": np.array([fit.tuning.inhale_sign]),
        "unusual": np.array([gesture in fit.unusual for gesture in Gesture], float),
        "switch": np.array([gesture is fit.switch for gesture in Gesture], float),
    }
    if pulse := fit.tuning.pulse:
        arrays |= {"pulse/whitening": pulse.whitening, "pulse/answer": pulse.answer}
        arrays["pulse/tempo_s"] = np.array([pulse.deep_s, pulse.quick_s])
    arrays |= {name: one for name, one in (("metric", fit.metric), ("last_layer", fit.last_layer)) if one is not None}
    if model := fit.activity:
        arrays |= {"activity/middle": model.middle, "activity/size": model.size, "activity/weights": model.weights}
    for name, template in [*fit.templates.items(), (_QUICK, fit.quick)]:
        if template:
            arrays[f"{name}/points"] = template.points
            arrays[f"{name}/facts"] = np.array(
                [template.steps, template.trials, template.scatter, *template.rest_scores]
            )
    for gesture, outline in fit.own_patterns.items():
        arrays |= {f"{gesture}/outline": outline.heights, f"{gesture}/seconds": np.array([outline.seconds])}
    arrays |= {f"{gesture}/threshold": np.array([threshold]) for gesture, threshold in fit.thresholds.items()}
    if fit.examples:
        arrays["examples/contexts"] = np.array([example.context for example in fit.examples])
        arrays["examples/shifts"] = np.array([example.shifts for example in fit.examples])
    return arrays


def parse_fit(arrays: Mapping[str, Floats]) -> Fit:
    """Raises LookupError, TypeError or ValueError where the arrays are not a fit's."""

    def template(name: str) -> Template | None:
        if f"{name}/points" not in arrays:
            return None
        steps, trials, scatter, rest_mean, rest_best = arrays[f"{name}/facts"].tolist()
        return Template(arrays[f"{name}/points"], steps, int(trials), scatter, (rest_mean, rest_best))

    def flagged(name: str) -> list[Gesture]:
        return [gesture for gesture, flag in zip(Gesture, arrays[name], strict=True) if flag]

    def having(name: str) -> list[Gesture]:
        return [gesture for gesture in Gesture if f"{gesture}/{name}" in arrays]

    pulse = activity = None
    if "activity/weights" in arrays:
        activity = ActivityModel(arrays["activity/middle"], arrays["activity/size"], arrays["activity/weights"])
    if "pulse/answer" in arrays:
        pulse = Response(arrays["pulse/whitening"], arrays["pulse/answer"], *arrays["pulse/tempo_s"].tolist())
    examples = zip(arrays.get("examples/contexts", ()), arrays.get("examples/shifts", ()), strict=True)
    return Fit(
        Tuning(arrays["inhale_sign"].item(), pulse),
        {gesture: found for gesture in Gesture if (found := template(gesture))},
        template(_QUICK),
        arrays.get("metric"),
        frozenset(flagged("unusual")),
        activity,
        arrays.get("last_layer"),
        {one: Outline(arrays[f"{one}/outline"], arrays[f"{one}/seconds"].item()) for one in having("outline")},
        {one: arrays[f"{one}/threshold"].item() for one in having("threshold")},
        tuple(Example(context, shifts) for context, shifts in examples),
        next(iter(flagged("switch")), None),
    )
