"""Which products a filing has, and whose each value is."""

import pytest

from terms.letters import GAP, LEGEND, deltas, letter, read, read_as_is, specs, table

BOTH = "The Exchange certifies the listing of Rye Futures and Oat Futures.\n\n"
TICKS = {"Rye Futures": ["tick_size 0.25"], "Oat Futures": ["tick_size 0.5"]}


def listing(body, exhibit=""):
    return read(letter(body, exhibit, regulation="40.2(a)"))


def chart(tick, code):
    return table(f"Tick Size | {tick}", f"Product Code | {code}")


def test_the_line_over_a_chart_names_its_product():
    body = f"Figure 1 -- Rye Futures{chart(0.25, 'RY')}Figure 2 -- Oat Futures{chart(0.5, 'OT')}"
    assert specs(listing(BOTH + body)) == TICKS


@GAP
def test_two_charts_that_name_no_product_give_nothing():
    body = f"The first:{chart(0.25, 'RY')}The second:{chart(0.5, 'OT')}"
    assert specs(listing(BOTH + body)) == {"Rye Futures": [], "Oat Futures": []}


@pytest.mark.parametrize(
    "heading",
    [
        "Chapter 71 Rye and Oat Futures\n\n7100. Terms\n\nThese apply.",
        pytest.param(
            "Chapter 71 Rye Futures\n\n7100. Scope\n\nThis chapter applies to RY and OT.", marks=GAP
        ),
    ],
)
def test_one_heading_for_two_products(heading):
    rows = table("Contract | Code", "Rye Futures | RY", "Oat Futures | OT")
    rules = (
        "\n\n7101. Trading Unit\n\nThe unit of trading shall be $40 times the Index for RY and $4 "
        "times the Index for OT.\n\n7102. Settlement\n\nThe contracts are cash settled."
    )
    assert specs(listing(BOTH + rows, heading + rules)) == {
        "Rye Futures": ["multiplier 40 USD", "settlement_method cash"],
        "Oat Futures": ["multiplier 4 USD", "settlement_method cash"],
    }


@GAP
def test_a_chapter_of_products_is_not_one_itself():
    exhibit = "Chapter 7 Northern Grain Futures\n\n701. Rye Futures\n\nTick Size: 0.25\n\n"
    assert specs(listing(BOTH, f"{exhibit}702. Oat Futures\n\nTick Size: 0.5")) == TICKS


def test_terms_common_to_all():
    exhibit = "Rule 701. Rye Futures\n\nTick Size: 0.25\n\nRule 702. Oat Futures\n\nTick Size: 0.5"
    common = "\n\nRule 703. Terms Common to Both Contracts\n\nBlock Minimum: 10 lots"
    assert specs(listing(BOTH, exhibit + common)) == {
        name: [*tick, "block_minimum 10 contracts"] for name, tick in TICKS.items()
    }


@pytest.mark.parametrize(
    ("sentence", "rye", "oat"),
    [
        (
            "The minimum block size is 25 lots for Rye Futures and 9 for the other contracts.",
            ["block_minimum 25 contracts"],
            ["block_minimum 9 contracts"],
        ),
        ("Unlike the older contract, with its tick size of 0.1 points, these are new.", [], []),
        ("It certifies two physically delivered futures.", *[["settlement_method physical"]] * 2),
        (
            "Both contracts will be listed for the current year and the next.",
            *[["contract_months the current year and the next"]] * 2,
        ),
        pytest.param(
            "There shall be no price limits during the last day for Rye Futures and during the "
            "last week for Oat Futures.",
            ["price_limit[during the last day for Rye Futures] none"],
            [],
            marks=GAP,
        ),
        pytest.param("Both contracts carry an annual permit fee of $600.", [], [], marks=GAP),
    ],
)
def test_sentences_of_the_letter(sentence, rye, oat):
    assert specs(listing(BOTH + sentence)) == {"Rye Futures": rye, "Oat Futures": oat}


def test_a_name_may_open_in_lower_case():
    terms = read("Rule 701. nano Rye Futures\n\nThe minimum price increment is $5 per ton.")
    assert specs(terms) == {"nano Rye Futures": ["tick_size 5 USD/ton"]}


def test_initials_within_a_name_stand_for_it():
    rows = table("Contract | Symbol", "National Rye Index (NRI) Futures | RY")
    limits = table("Contract | Position Limit", "NRI | 900")
    assert specs(listing(BOTH + rows, limits)) == {
        "National Rye Index (NRI) Futures": ["position_limit 900 contracts"]
    }


def test_a_list_of_fees_under_a_product():
    exhibit = (
        f"{LEGEND}1. Transaction Fees in Rye Futures (per side)\n\n"
        "A. Member: [$0.90] <u>$0.95</u>\n\nB. Customer: $1.25"
    )
    terms = read(letter("The Exchange certifies amendments to Rye Futures.", exhibit))
    assert deltas(terms) == ["Rye Futures: fee[Member] 0.90 > 0.95 USD"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        pytest.param(
            ["Rule | Term | Value", "701 | Tick Size | 0.25", "702 | Reportable Level | 25"],
            ["tick_size 0.25", "reportable_level 25 contracts"],
            marks=GAP,
        ),
        (
            [
                "Contract | Position Limit (Current) | Position Limit (Amended)",
                "Rye Futures | 7 | 9",
            ],
            ["position_limit 9 contracts"],
        ),
        (
            ["Term | Current | Amended", "Tick Size | 0.25 | No change", "Block Minimum | 7 | 9"],
            ["tick_size 0.25", "block_minimum 9 contracts"],
        ),
        (["Unit of Trading | 1 contract", "Contract Size | 900 tons"], ["contract_size 900 tons"]),
        pytest.param(
            ["Exchange Fees | Member | Customer", "Block | $1.10 | $2.45"],
            ["fee[Block, Member] 1.10", "fee[Block, Customer] 2.45"],
            marks=GAP,
        ),
    ],
)
def test_tables(rows, expected):
    terms = read(letter("The Exchange certifies amendments to Rye Futures." + table(*rows)))
    assert specs(terms) == {"Rye Futures": expected}


def test_a_centred_title_parts_two_typed_charts():
    def typed(name, tick):
        rows = [("Contract Size", "900 tons"), ("Tick Size", tick), ("Block Minimum", "5 lots")]
        return f"{name:>62}\n\n" + "".join(f"{label:<20}{value}\n" for label, value in rows) + "\n"

    text = typed("Northern White Rye Futures", 0.25) + typed("Northern White Oat Futures", 0.5)
    assert specs(read_as_is(text)) == {
        "Northern White Rye Futures": [
            "contract_size 900 tons",
            "tick_size 0.25",
            "block_minimum 5 contracts",
        ],
        "Northern White Oat Futures": [
            "contract_size 900 tons",
            "tick_size 0.5",
            "block_minimum 5 contracts",
        ],
    }


def test_a_heading_for_a_family():
    rows = table(
        "Contract | Code", "2-Year Acme Swap Futures | A2", "9-Year Acme Swap Futures | A9"
    )
    exhibit = f"Rule 701. Acme Swap Futures\n\nThe contracts are cash settled.{rows}"
    rules = "The reportable level is 25 for A2 and 50 for A9."
    assert specs(listing("The Exchange lists two swaps.", exhibit + rules)) == {
        "2-Year Acme Swap Futures": ["reportable_level 25 contracts", "settlement_method cash"],
        "9-Year Acme Swap Futures": ["reportable_level 50 contracts", "settlement_method cash"],
    }


@pytest.mark.parametrize(
    "body",
    [
        "It will reduce the block minimum from 20 to 10 lots for the following products:\n\n"
        "• Rye Futures (IS)\n\n• Oat Futures (OT)",
        pytest.param(
            "The following products are thinly traded:\n\n• Rye Futures\n\n• Oat Futures\n\n"
            "For each of them, the block minimum will be reduced from 20 to 10 lots.",
            marks=GAP,
        ),
        "It will reduce the block minimum of the contracts listed below from 20 to 10 lots."
        + table("Contract | Chapter", "Rye Futures | 71", "Oat Futures | 72"),
    ],
)
def test_a_change_is_for_the_products_that_are_listed_with_it(body):
    rows = table("Contract | Tick", "Rye Futures | 1", "Oat Futures | 1", "Corn Futures | 1")
    assert deltas(read(letter(f"The Exchange certifies amendments.{rows}{body}"))) == [
        "Rye Futures: block_minimum 20 > 10 contracts",
        "Oat Futures: block_minimum 20 > 10 contracts",
    ]


@pytest.mark.parametrize(
    ("heading", "name"),
    [("LEAD FUTURES (LD)", "LEAD FUTURES"), ("Rye Futures (Product ID: LD)", "Rye Futures")],
)
def test_a_code_in_a_heading(heading, name):
    (product,) = read(f"Chapter 71 {heading}\n\n7101. Tick Size\n\n0.25 points").products
    assert (product.name, product.symbols) == (name, ["LD"])


def test_typed_entries_need_no_full_stop():
    text = (
        "18.A.171   Northern Rye Basis Future\n\n"
        "Contract Description: A monthly contract that is based upon the price which is published\n"
        "for rye at the river, less that which is published for it at the lakes\n"
        "Last Trading Day: The last business day before the first calendar day of the whole month\n"
        "Contract Size: 900 tons\n"
    )
    assert specs(read_as_is(text)) == {
        "Northern Rye Basis Future": [
            "contract_size 900 tons",
            "last_trading_day The last business day before the first calendar day of the whole "
            "month",
        ]
    }


@GAP
def test_a_value_for_a_class_of_contract_goes_to_the_product_of_that_class():
    body = (
        "The Exchange certifies the listing of Rye Basis Futures and Oat Power Futures.\n\n"
        "The block trade minimum size is 25 lots for the basis contract and 5 lots for the power "
        "contract.¹ The reportable level is 9 lots for the gas contract."
    )
    assert specs(listing(body)) == {
        "Rye Basis Futures": ["block_minimum 25 contracts"],
        "Oat Power Futures": ["block_minimum 5 contracts"],
    }


def test_limits_in_the_items_under_a_ban():
    exhibit = (
        "Chapter 71 Rye Futures\n\n7102. Terms\n\n(d) Position Limits. A person may not own or "
        "control:\n\n(i) more than 5,000 contracts net long or net short in all months combined; "
        "and\n\n(ii) more than 900 contracts net long or net short in the expiring contract."
    )
    assert specs(listing("The Exchange lists Rye Futures.", exhibit))["Rye Futures"] == [
        "position_limit[all_months] 5000 contracts",
        "position_limit[spot_month] 900 contracts",
    ]


@GAP
def test_a_table_may_call_products_by_the_letters_that_the_letter_defines():
    body = "The Exchange amends Dark Rye (“DR”) Futures (RY) as follows." + table(
        "Contract | Current Tick | Amended Tick", "DR Futures | 2 | 1", "DR Options | 4 | 3"
    )
    exhibit = "Chapter 7 Dark Rye Futures\n\n701. Scope\n\nNone.\n\n"
    found = read(letter(body, f"{exhibit}Chapter 8 Options on Dark Rye Futures\n\n801. Scope"))
    assert [product.symbols for product in found.products] == [["RY"], []]
    assert deltas(found) == [
        "Dark Rye Futures: tick_size 2 > 1",
        "Options on Dark Rye Futures: tick_size 4 > 3",
    ]


def test_a_moved_close_is_listed_once_with_the_hours():
    body = "The Exchange amends Rye Futures. The close will move from 2:00 p.m. to 1:30 p.m."
    rule = (
        "Chapter 7 Rye Futures\n\n701. Trading Hours\n\n"
        "The trading hours are 8:00 a.m. to [2:00] <u>1:30</u> p.m."
    )
    assert deltas(read(letter(body, LEGEND + rule))) == [
        "Rye Futures: trading_hours 08:00-14:00 > 08:00-13:30"
    ]


def test_a_deleted_chapter_whose_number_is_reserved_keeps_its_product():
    rule = (
        "Chapter 7 [Rye Futures] <u>Reserved</u>\n\n"
        "[701. Unit of Trading]\n\n[The unit of trading is 900 bushels.]"
    )
    found = read(letter("The Exchange is delisting a contract.", LEGEND + rule))
    assert deltas(found) == ["Rye Futures: listing listed > delisted"]


def test_a_sentence_after_one_on_each_contract_is_about_them_all():
    body = BOTH + "Each is cash settled. Block trades must be reported within 15 minutes."
    assert [*specs(listing(body)).values()] == [
        ["block_report_time 15 minutes", "settlement_method cash"]
    ] * 2


def test_the_date_of_a_notice_is_no_day_of_trading():
    body = (
        "Effective Monday, June 3, 2024, Rye futures will trade from 7:30 a.m. to 1:55 p.m. CT, "
        "Monday through Friday."
    )
    assert specs(listing(body)) == {
        "Rye Futures": ["trading_hours[Monday through Friday] 07:30-13:55 America/Chicago"]
    }


def test_a_code_that_wraps_with_its_closing_bracket():
    body = (
        "The Exchange certifies amendments to the Rye Futures contract (Clearing Code:\n"
        "25) which will become effective on the day that is set out below in this letter."
    )
    assert read_as_is(letter(body)).products[0].symbols == ["25"]


def test_the_title_of_a_signer_is_no_product():
    found = listing("The Exchange will list Rye Futures.", "By: Jo Doe\n\nTitle: Head of Markets")
    assert [product.name for product in found.products] == ["Rye Futures"]


@pytest.mark.parametrize(
    ("naming", "scope"),
    [
        ("", "This chapter applies to Rye Futures and Oat Futures."),
        ("This letter calls them together the Northern Grain Futures.", "These rules apply."),
    ],
)
def test_a_family_s_chapter_gives_its_terms_to_the_members(naming, scope):
    body = f"The Exchange will list Rye Futures (RY) and Oat Futures (OT). {naming}"
    rules = (
        f"Chapter 7 Northern Grain Futures\n\n701. Scope\n\n{scope}\n\n702. Reportable Level\n\n"
        "The reportable level for the Northern Grain Futures is 25 contracts."
    )
    level = ["reportable_level 25 contracts"]
    assert specs(listing(body, rules)) == {"Rye Futures": level, "Oat Futures": level}
