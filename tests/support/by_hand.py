"""A vehicle's forms, each written out as plain axles or point loads, with none of the product's keys for them."""

import itertools

import numpy as np

import fastarch

LIFTS = {1: [], 2: [(1.5, 0.5), (0.5, 1.5)], 3: [(1.5, 1, 0.5), (0.5, 1, 1.5)]}


def axle_loads(axles, impact=None, lift_off=False, omit_relieving=False):
    count = len(axles)
    lifts = [np.ones(count), *(LIFTS[count] if lift_off else ())]
    struck = 1 + (impact - 1) * np.eye(count) if impact else [np.ones(count)]
    kept = itertools.product((1, 0), repeat=count) if omit_relieving else [np.ones(count)]
    return sorted({tuple(np.prod([axles, *each], axis=0).tolist()) for each in itertools.product(lifts, struck, kept)})


def on_sleepers(places, loads, spacing):
    """In order, with those that meet as one."""
    shares = {}
    for x, load in zip(places, loads, strict=True):
        for side, share in ((-1, 0.25), (0, 0.5), (1, 0.25)) if spacing else [(0, 1)]:
            place = round(x + side * (spacing or 0), 12)
            shares[place] = shares.get(place, 0) + share * load
    return np.array(sorted(shares.items())).T


def with_loads(model, **loads):
    return fastarch.Model(**vars(model) | {"loads": vars(model.loads) | loads, "sweep": None})


def as_plain_vehicles(model, vehicle):
    """Models, one for each form of a vehicle that does not brake."""
    keys = {key: vehicle[key] for key in ("impact", "lift_off", "omit_relieving") if key in vehicle}
    rest = {key: vehicle[key] for key in ("length", "both_ways", "positions", "scale") if key in vehicle}
    for loads in axle_loads(vehicle["axles"], **keys):
        x, weights = on_sleepers(np.cumsum([0, *vehicle.get("spacings", ())]), loads, vehicle.get("sleepers"))
        parked = {"at": vehicle["at"] + x[0]} if "at" in vehicle else {}
        yield with_loads(model, vehicle={"axles": weights, "spacings": np.diff(x)} | rest | parked)


def as_point_loads(model, vehicle, at):
    """Models, one for each form and sense of braking of a vehicle that stands at one place."""
    keys = {key: vehicle[key] for key in ("impact", "lift_off", "omit_relieving") if key in vehicle}
    for loads, sense in itertools.product(axle_loads(vehicle["axles"], **keys), (1, -1)):
        x, weights = on_sleepers(at + np.cumsum([0, *vehicle.get("spacings", ())]), loads, vehicle.get("sleepers"))
        points = [
            {"at": place, "vertical": weight, "horizontal": sense * vehicle.get("braking", 0) * weight}
            | {"length": vehicle.get("length")}
            for place, weight in zip(x, weights, strict=True)
        ]
        yield with_loads(model, vehicle=None, point=points)


def least_of(models, column="collapse_multiplier"):
    return np.nanmin([fastarch.solve_many(model)[column][0] for model in models])
