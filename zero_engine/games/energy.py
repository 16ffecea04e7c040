"""Energy trade among countries that tax their producers."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from zero_engine.errors import GameError
from zero_engine.games.base import Extended, Frozen, Name, Number, require_unique
from zero_engine.games.scenarios import Scenarios

TaxScheme = Literal["per-producer", "single", "carbon"]


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError(f"must be positive, not {value:g}")
    return value


def _not_negative(value: float) -> float:
    if value < 0:
        raise ValueError(f"must not be negative, but is {value:g}")
    return value


Positive = Annotated[Number, AfterValidator(_positive)]
Amount = Annotated[Number, AfterValidator(_not_negative)]


class Producer(Frozen):
    """A firm that picks its output q to maximise its profit, in a Cournot game with the country's other firms."""

    name: Name
    capacity: Amount = Field(default=100.0, description="The most that the producer can make.")
    linear_cost: Number = Field(default=0.0, description="Its cost for each unit of output.")
    quadratic_cost: Amount = Field(default=0.0, description="Output q costs a further ½ × this × q².")
    emission_cost: Amount = Field(default=0.0, description="The harm to the government of each unit of output.")
    tax_cap: Amount | None = Field(
        default=None, description="The highest tax rate. With one tax for all, the first producer's cap counts."
    )


class Country(Frozen):
    """A government that sets taxes and trade. A limit of None is no limit."""

    name: Name
    demand_intercept: Number = Field(default=300.0, description="α in the domestic price α − β × consumption.")
    demand_slope: Positive = Field(default=1.0, description="β in the domestic price α − β × consumption.")
    import_limit: Amount | None = Field(default=None, description="The most by which imports may exceed exports.")
    export_limit: Amount | None = Field(default=None, description="The most by which exports may exceed imports.")
    price_limit: Amount | None = Field(default=None, description="The highest domestic price that is allowed.")
    tax_scheme: TaxScheme = Field(
        default="per-producer", description="A tax for each producer, one tax on output, or one tax on carbon."
    )
    tax_revenue: bool = Field(default=False, description="Whether tax revenue counts in the government's objective.")
    producers: tuple[Producer, ...] = ()

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        require_unique((producer.name for producer in self.producers), "producers")
        return self


class Link(Frozen):
    """A way to send energy from one country to another."""

    origin: str
    destination: str
    cost: Positive = Field(default=1.0, description="What the importer pays to transport one unit.")


class EnergyGame(Extended):
    """An energy-trade game. Links are kept in the order of their countries."""

    later_fields = ("scenarios",)

    kind: Literal["energy"] = "energy"
    name: str = ""
    description: str = ""
    countries: tuple[Country, ...] = ()
    links: tuple[Link, ...] = ()
    scenarios: Scenarios = ()

    @model_validator(mode="after")
    def _check_links(self) -> Self:
        require_unique((country.name for country in self.countries), "countries")
        position = {country.name: index for index, country in enumerate(self.countries)}
        by_ends: dict[tuple[int, int], Link] = {}
        for index, link in enumerate(self.links):
            for end in ("origin", "destination"):
                if getattr(link, end) not in position:
                    raise GameError(f"there is no country '{getattr(link, end)}'", ("links", index, end))
            ends = position[link.origin], position[link.destination]
            if ends[0] == ends[1]:
                raise GameError("a link must join two different countries", ("links", index))
            if ends in by_ends:
                raise GameError(f"'{link.origin}' has two links to '{link.destination}'", ("links", index))
            by_ends[ends] = link
        self.__dict__["links"] = tuple(by_ends[ends] for ends in sorted(by_ends))
        return self
