"""What headings mean, in the languages that publishers use. Patterns match whole words."""

import re

from data.formats.dates import WEEK
from data.formats.words import says, words

MEASURES = {
    "cases": "Cases",
    "deaths": "Deaths",
    "admissions": "Hospital admissions",
    "in_hospital": "People in hospital",
    "in_icu": "People in intensive care",
    "icu_admissions": "Admissions to intensive care",
}
STOCKS = ("in_hospital", "in_icu")

DATE = r"dates?|days?|jour|\w*datum|tag|fecha|dia|data|time|timestamp|period|\w+date"
YEAR, MONTH, DAY = r"years?|annee|an|\w*jahr|ano|anno", "month|mois|monat|mes", "day|jour|tag|dia"
AREA = (
    r"area\w*|regions?|reg|dep|dept|departements?|departments?|geo\w*|location|place|nation"
    r"|countr(y|ies)|entity|pays|\w*land|\w*kreis|provinc\w+|ccaa|state|county|district|authority"
    r"|la|lad|ltla|utla|nuts|code|name|nom|zone|territo\w+|trust|hospital|site|provider|org\w*"
)
LEVEL = r"(area|geography|geo|region) ?(type|level)|level|granularite|niveau"
AGE = r"ages?|age\w+|\w+age|alter\w*|edad|eta"
STRATUM = rf"{AGE}|sexe?|sexo|gender|geschlecht|sesso|ethnic\w*|place of death"
METRIC = r"metric|indicator|indicateur|variable|measure|series"
VALUE = r"values?|counts?|number|n|nb|nombre|valeur|anzahl|wert|valor|total|observation|v 4"
NOTE = r"notes?|comments?|remarks?|footnotes?|flag|status|url"

CUMULATIVE = (
    r"cum|cumul\w*|kumul\w*|acumul\w*|running|to date|cum(cases|deaths|admissions|daily)\w*"
)
TOTAL = r"total[e]?|tot|gesamt"
_ARRIVING = (
    r"new|incid|incident|nouveaux?|nouvelles?|neue?|nuev[oa]s|nuovi|new(cases|deaths|admi)\w*"
)
_DAILY = r"daily|(by|per) day|quotidien\w*|taglich\w*|diari[oa]s|\w+byday"
WEEKLY = rf"weekly|hebdo\w*|(by|per) ({WEEK})|\w+byweek"
NEW = f"{_ARRIVING}|{_DAILY}|{WEEKLY}"

_DEATHS = (
    r"\w*deaths?\w*|died|dead|deceased|fatalit\w+|dc|dchosp|deces"
    r"|\w*todes\w+|tote|verstorben\w*|fallecid\w+|muert\w+|defunciones|deceduti|decessi|obitos"
)
_ICU = r"icu|itu|rea|reanimation|intensiv\w*|critical|critiques|mv|mvbeds|\w*occupiedmv\w*|ventilat\w+|uci"
_ADMISSIONS = (
    r"\w*admission\w*|admitted|admis|hospitali[sz]ations?|hospitalisierung\w*|ingres\w+|entrees"
)
_HOSPITAL = r"hosp|hospital\w*|inpatients?|\w*occupied\w*|occupancy|beds|ricoverati|ospedalizzati"
_CASES = (
    r"cases?|(new|cum|total|daily)cases\w*|\w+casesby\w+|cas|confirmed|confirmes?|conf"
    r"|positives?|positifs?|pos|infections?|infected|fall|falle|faelle|\w*fallzahl|casos|casi|positivi"
)
DERIVED = (
    r"rates?|per(?! (day|week))|percent\w*|pct|ratio|share|proportion|average|avg|mean|\w*rolling\w*|smoothed"
    r"|change|previously|excess|taux|tx|moyenne|\w*inzidenz|100 ?k|100 ?000|positivity|index|density"
    r"|capacity|unoccupied|available|lower|upper|(7|14) ?(days?|tage)|active|direction"
)
TESTS = r"tests?|testing|tested|tamponi|specimens|pruebas|testungen"
_UNRELATED = (
    r"pop|population\w*|einwohner\w*|lat|latitude|long|lon|longitude|id|uid|fips|objectid|code|iso"
    r"|tests?|testing|tested|tamponi|vacc\w+|doses?|rad|discharge[ds]|recover\w+|gueris|\w*genesen"
    rf"|{YEAR}|{MONTH}|{WEEK}|epiweek|unnamed|row"
)


def measure_named(heading: str) -> str | None:
    """The key in MEASURES that a heading names, or None if it names none or two."""
    if says(heading, f"({_CASES}|{_ADMISSIONS}) (and|et|und) (deaths|deces|beds)|deaths and cases"):
        return None
    if says(heading, _DEATHS):
        return "deaths"
    arriving = says(heading, f"{_ADMISSIONS}|{_ARRIVING}|{CUMULATIVE}")
    if says(heading, _ICU):
        return "icu_admissions" if arriving else "in_icu"
    if says(heading, f"{_ADMISSIONS}|{_HOSPITAL}"):
        return "admissions" if arriving else "in_hospital"
    return "cases" if says(heading, _CASES) else None


def role_of_numbers(heading: str) -> str | None:
    """The measure in a column of numbers, "ignore" if it is known to be something else, or None."""
    measure = measure_named(heading)
    if says(heading, DERIVED) or (measure != "deaths" and says(heading, r"recover\w+|discharge\w")):
        return "ignore"
    unrelated = says(re.sub(rf"\b({WEEKLY})\b", "", words(heading)), f"{_UNRELATED}|^({DAY})$")
    return measure or ("ignore" if unrelated else None)


def without_counting(heading: str) -> str:
    """What the new and the cumulative column of one series have in common."""
    counting = rf"\b(cum|new)(?=cases|deaths|admi)|\b({CUMULATIVE}|{NEW}|{TOTAL}|{VALUE})\b"
    return " ".join(re.sub(counting, "", words(heading)).split())
