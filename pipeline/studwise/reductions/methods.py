"""The table of the methods of reduction, by their key in a study."""

from studwise.reductions import histogram, moments, quantile, sensitivity
from studwise.reductions.method import Method

METHODS: dict[str, Method] = {
    "min": moments.MIN,
    "max": moments.MAX,
    "mean": moments.MEAN,
    "sd": moments.SD,
    "count": moments.POINTS,
    "share": moments.SHARE,
    "quantile": quantile.QUANTILE,
    "histogram": histogram.HISTOGRAM,
    "below": histogram.BELOW,
    "above": histogram.ABOVE,
    **sensitivity.INDICES,
}
