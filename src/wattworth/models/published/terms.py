"""Terms that more than one of the published models uses, since no model may import another."""

from wattworth.core.catalogue import Term
from wattworth.core.text import say
from wattworth.models.headline import OtherMeasure

BREAK_EVEN_SIZE = Term(
    "break_even_kw", "kW", say("Break-even size"), "The least size that makes no loss, by the model's own measure."
)
EQUITY_NPV = Term(
    "equity_npv", "currency", say("NPV of own money"), "The NPV with the loan drawn and repaid as cash flows."
)
FULL_LOAD_HOURS = Term(
    "full_load_hours", "h", say("Full-load hours"), "The first year's output for each kW of nameplate."
)

OWNERS_VALUE = OtherMeasure(
    EQUITY_NPV,
    lambda amount: say("Counting the loan as it is drawn and repaid, the owner's value is {amount}.", amount=amount),
    say("The investment pays for its owner, though not by this method's net present value."),
)
