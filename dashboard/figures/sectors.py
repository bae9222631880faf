"""The sectors of the demo and of the BCRA's register, in the language of the page.

The English name stays the identifier, in links and in saved tables.
"""

from core.errors import message
from dashboard.language import translate

SECTORS = {
    one.template: one
    for one in (
        message("Accommodation and food"),
        message("Administrative services"),
        message("Agriculture, forestry and fishing"),
        message("Arts and recreation"),
        message("Construction"),
        message("Education"),
        message("Electricity and gas"),
        message("Energy"),
        message("Extraterritorial bodies"),
        message("Farming"),
        message("Finance and insurance"),
        message("Food"),
        message("Health and social work"),
        message("Households as employers"),
        message("Information and communication"),
        message("Manufacturing"),
        message("Metals"),
        message("Mining"),
        message("Mining and quarrying"),
        message("Other services"),
        message("Pharmaceuticals"),
        message("Professional services"),
        message("Public administration"),
        message("Real estate"),
        message("Retail"),
        message("Textiles"),
        message("Trade"),
        message("Transport"),
        message("Transport and storage"),
        message("Water and waste"),
    )
}


def sector_name(sector: str) -> str:
    """A sector as people read it. Any other than these stays as the data spells it."""
    return translate(SECTORS[sector]) if sector in SECTORS else sector
