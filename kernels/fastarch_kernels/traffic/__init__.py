"""The worst place of a vehicle and the worst pattern of a lane, for any analysis that can be probed."""
