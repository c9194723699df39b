"""The same weather and equipment, run through PySAM and windpowerlib."""

import numpy as np
import pandas as pd


def pvwatts_kw_per_kw(origin, tilt_deg, azimuth_deg, mounting="open", dc_ac_ratio=1.2, kept=1.0):
    """Pvwattsv8 with rows too far apart to shade each other. The timeline has one non-leap year and a fixed offset."""
    from PySAM import Pvwattsv8

    timeline, columns = origin.timeline, origin.columns
    stamps = pd.DatetimeIndex(timeline.local)
    names = {"gh": "ghi_w_m2", "dn": "dni_w_m2", "df": "dhi_w_m2", "tdry": "temperature_degc", "wspd": "wind_m_s_at_10"}
    model = Pvwattsv8.new()
    model.SolarResource.solar_resource_data = {
        "lat": origin.facts["latitude_deg"],
        "lon": origin.facts["longitude_deg"],
        "elev": origin.facts.get("elevation_m", 0),
        "tz": (timeline.local[0] - timeline.utc[0]) / np.timedelta64(1, "h"),
        "minute": [30] * len(stamps),
        **{part: getattr(stamps, part).tolist() for part in ("year", "month", "day", "hour")},
        **{theirs: columns[ours].tolist() for theirs, ours in names.items()},
    }
    model.SolarResource.assign({"albedo": [0.2] * 12, "use_wf_albedo": 0})
    design = {"system_capacity": 1, "dc_ac_ratio": dc_ac_ratio, "inv_eff": 96, "module_type": 0, "gcr": 0.01}
    design["losses"] = 100 - 85.92 * kept
    model.SystemDesign.assign(
        design | {"array_type": int(mounting == "roof"), "tilt": tilt_deg, "azimuth": azimuth_deg}
    )
    model.execute()
    return np.array(model.Outputs.ac) / 1000


def windpowerlib_kw(origin, turbine, hub_height_m, shear_exponent):
    """One turbine, with its curve as turbine-models' own parser gives it, less the negative standby power."""
    from turbine_models.parser import Turbines
    from windpowerlib import power_output, wind_speed

    curve = Turbines().specs(turbine)["power_curve"]
    at_hub = wind_speed.hellman(origin.columns["wind_m_s_at_10"], 10, hub_height_m, hellman_exponent=shear_exponent)
    return np.maximum(power_output.power_curve(at_hub, curve["wind_speed_ms"], curve["power_kw"]), 0)
