"""What a model from outside the package relies on: settings by their dotted keys, for one design or many."""

import sys
from types import SimpleNamespace
from typing import Literal

import numpy as np
import pytest

import wattworth
from support.prosumer_cases import case_of
from support.studies_on_disk import write_study
from wattworth.analyses.study_folder import StudyFolder
from wattworth.core.catalogue import INVESTMENT
from wattworth.core.schedule import Money
from wattworth.core.settings import Settings
from wattworth.models.case import Case
from wattworth.models.contract import Model, Outcome
from wattworth.models.registry import MODULES


@pytest.mark.parametrize("read", [Case.number, Case.schedule])
@pytest.mark.parametrize(
    "key",
    [
        "battery.charge_eficiency",
        "batery.fade_rate",
        "generator.rated_kva",
        "model.loan.fractoin",
        "model.grants.x.amount",
    ],
)
def test_an_unknown_key_raises_whether_or_not_its_block_is_there(read, key):
    with pytest.raises(KeyError, match=key):
        read(case_of({"battery": {"capacity_kwh": 5}}), key)


def test_a_setting_that_is_left_out_is_nan():
    case = case_of({"battery": {"capacity_kwh": 5}, "model": {"grants": {"a": {"amount": 7}}}})
    left_out = ["battery.power_kw", "generator.rated_kw", "model.loan.fraction", "model.grants.a.max_amount"]
    assert np.isnan([case.number(key) for key in left_out]).all()
    assert case.number("battery.charge_efficiency").tolist() == [0.95]


def test_varied_values_are_read_by_key_and_fail_as_plain_numbers():
    one = case_of({"years": 2, "battery": {"capacity_kwh": 5}})
    varied = {"battery.capacity_kwh": np.array([1.0, 2]), "tariff.buy.price_per_kwh.growth_rate": np.array([0, 0.5])}
    case = Case(one.project, one.energy, varied)
    assert case.number("battery.capacity_kwh").tolist() == [1, 2]
    assert case.schedule("tariff.buy.price_per_kwh").tolist() == [[4, 4, 4], [4, 4, 6]]
    assert np.isnan(case.project.battery.capacity_kwh * 2)
    assert one.project.battery.capacity_kwh == 5


class Shed(Settings):
    kind: Literal["shed"]
    capex: Money


class Barn(Shed):
    kind: Literal["barn"]
    retail_price_per_kwh: Money


def test_a_model_with_vector_keys_gets_all_designs_in_one_call(monkeypatch):
    counts = []

    def appraise(settings, case):
        counts.append(case.count)
        capex = case.schedule("model.capex")[:, :1]
        return Outcome(capex[:, 0], {INVESTMENT: capex * [-1, 0]})

    model = Model(Shed, appraise, (), (INVESTMENT,), vector_keys=("model.capex",))
    monkeypatch.setitem(sys.modules, "shed", SimpleNamespace(MODEL=model))
    monkeypatch.setitem(MODULES, "shed", "shed")
    scenario = {"currency": "EUR", "start_year": 2026, "years": 1, "discount_rate": 0, "model": {"kind": "shed"}}
    found = wattworth.appraise(scenario | {"sizing": {"vary": {"model.capex": [30, 10, 20]}, "maximise": "npv"}})
    assert found.tables["designs"]["npv"].tolist() == [-10, -20, -30]
    assert counts == [3, 2, 1]  # The grid, the best design beside one past its edge, and the best alone.


def test_a_group_must_agree_on_the_retail_price_of_a_model_that_declares_no_roles(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "barn", SimpleNamespace(MODEL=Model(Barn, None, (), ())))
    monkeypatch.setitem(MODULES, "barn", "barn")
    text = "{currency: EUR, start_year: 2026, years: 1, discount_rate: 0, group: g, model: {kind: barn, capex: 1, %s}}"
    write_study(tmp_path, {f"config/scenarios/{n}.yaml": text % f"retail_price_per_kwh: {n}" for n in (1, 9)})
    with pytest.raises(wattworth.InputError, match=r"model\.retail_price_per_kwh differs from that of 1"):
        list(StudyFolder(tmp_path).entries())
