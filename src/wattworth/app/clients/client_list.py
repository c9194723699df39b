"""Add, copy, delete and bring back clients and their offers.

Each takes several files, in an order that leaves a study that runs wherever it is stopped. Call them while `locked`.
"""

import datetime
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from wattworth.app.clients.client_files import (
    DRAFTS,
    ID,
    PROPOSAL,
    SITE,
    SITES,
    ClientFiles,
    offer_path,
    proposal_paths,
    site_path,
    text_at,
    values_at,
    write_values,
)
from wattworth.app.forms.fields import Scope, Written, with_value
from wattworth.app.forms.site_form import new_site
from wattworth.app.forms.towns import in_latin, town_at
from wattworth.core.errors import InputError, Problem
from wattworth.pipeline.store.results import write_atomically
from wattworth.scenario.config_folder import PARTS, SCENARIOS

DELETED = "config/.deleted"
"""Each client's deleted files, under their old paths. A run passes over hidden folders."""
_VALID_DAYS = 30
_LONGEST_ID = 40


@dataclass(frozen=True)
class ListedClient:
    """A line of the list."""

    id: str
    name: str
    town: str
    titles: tuple[str, ...]
    changed: float


def clients_in(root: Path) -> list[ListedClient]:
    """From the one that was changed last."""
    found = (_listed(root, path.stem) for path in (root / PARTS / SITES).glob("*.yaml"))
    return sorted(filter(None, found), key=lambda client: -client.changed)


def deleted_clients(root: Path) -> list[ListedClient]:
    """Likewise."""
    found = (_listed(folder, folder.name) for folder in (root / DELETED).glob("*"))
    return sorted(filter(None, found), key=lambda client: -client.changed)


def _listed(root: Path, client_id: str) -> ListedClient | None:
    """One whose files are at fault is listed too, since opening it says why."""
    if not (ID.fullmatch(client_id) and (paths := [p for p in proposal_paths(client_id) if (root / p).is_file()])):
        return None
    changed = max(path.stat().st_mtime for path in (root / paths[0], *(root / DRAFTS / client_id).glob("[!.]*")))
    try:
        proposal, site = (Scope("", values_at(root, path)) for path in (paths[0], site_path(client_id)))
    except InputError:
        return ListedClient(client_id, client_id, "", (), changed)
    town = town_at(site.at("site.latitude_deg"), site.at("site.longitude_deg"))
    titles = tuple(str(proposal.at(f"offers.{name}") or name) for name in proposal.names("offers"))
    return ListedClient(client_id, str(proposal.at("client") or client_id), town, titles, changed)


def add_client(root: Path, name: str) -> str:
    """Returns its id, which names its files."""
    client_id = _free_id(root, name)
    write_atomically(root / site_path(client_id), new_site(datetime.date.today().year).encode(), durable=True)
    write_values(root, proposal_paths(client_id)[1], {"client": name, **_dates()})
    return client_id


def copy_client(client: ClientFiles, name: str) -> str:
    """With its files' comments and all that waits, and with today's date."""
    root, client_id = client.root, _free_id(client.root, name)
    site = f"{SITES}/{client_id}"
    names = {old: f"{client_id}-offer-{place}" for place, old in enumerate(client.titles, 1)}
    renamed = names | {client.site_name: site}

    def relinked(data: Written) -> Written:
        extends = [renamed.get(each, each) if isinstance(each, str) else each for each in Scope("", data).extends]
        return with_value(data, "extends", extends or None)

    paths = {SITE: site_path(client_id)} | {old: offer_path(new) for old, new in names.items()}
    for old, path in paths.items():
        file = client.files[old]
        write_values(root, path, file.saved if old == SITE else relinked(file.saved), text_at(root, file.path))
    file = client.files[PROPOSAL]
    proposal = with_value(file.saved, "offers", {names[old]: title for old, title in client.titles.items()} or None)
    proposal = with_value(proposal, "recommend", names.get(str(proposal.get("recommend"))))
    write_values(root, proposal_paths(client_id)[1], proposal | {"client": name, **_dates()}, text_at(root, file.path))
    copy = ClientFiles(root, client_id)
    copy.files[SITE].data = client.files[SITE].data
    for old, new in names.items():
        copy.files[new].data = relinked(client.files[old].data)
    copy.journal.priced_for = {names[old]: sizes for old, sizes in client.journal.priced_for.items() if old in names}
    copy.note()
    return client_id


def delete_client(root: Path, client_id: str) -> None:
    """Its files move aside. The history and the proposals that were handed over stay."""
    offers = [path.relative_to(root).as_posix() for path in (root / SCENARIOS).glob(f"{client_id}-offer-*.yaml")]
    own = [path for path in offers if Path(path).stem.removeprefix(f"{client_id}-offer-").isdecimal()]
    _move(root, root / DELETED / client_id, [*proposal_paths(client_id), *own, site_path(client_id)])


def restore_client(root: Path, client_id: str) -> None:
    """Undo that. Offers that were removed before stay where they are."""
    folder = root / DELETED / client_id
    offers = [path.relative_to(folder).as_posix() for path in (folder / SCENARIOS).glob("*.yaml")]
    _move(folder, root, [site_path(client_id), *offers, *proposal_paths(client_id)])
    if not any(path.is_file() for path in folder.rglob("*")):
        shutil.rmtree(folder, ignore_errors=True)


def add_offer(client: ClientFiles, title: str, data: Written) -> str:
    """Returns the name of its scenario."""
    names = (f"{client.id}-offer-{number}" for number in count(1))
    name = next(
        each for each in names if each not in client.journal.removed and not (client.root / offer_path(each)).exists()
    )
    write_values(client.root, offer_path(name), data, "")
    _list_offer(client, name, title)
    return name


def remove_offer(client: ClientFiles, name: str) -> None:
    """A proposal without offers cannot be made, so it becomes a draft again."""
    if len(client.titles) == 1:
        client.move_proposal(is_made=False)
    client.journal.removed[name] = client.titles[name]

    def without(proposal: Written) -> Written:
        proposal = with_value(proposal, "recommend", None) if proposal.get("recommend") == name else proposal
        return with_value(proposal, ("offers", name), None)

    client.change_proposal(without)
    _move(client.root, _removed(client), [offer_path(name)])


def restore_offer(client: ClientFiles, name: str) -> None:
    """Undo that."""
    _move(_removed(client), client.root, [offer_path(name)])
    title = client.journal.removed.pop(name)
    if (client.root / offer_path(name)).is_file():
        _list_offer(client, name, title)


def _removed(client: ClientFiles) -> Path:
    return client.root / DRAFTS / client.id / ".removed"


def _list_offer(client: ClientFiles, name: str, title: str) -> None:
    title = next(each for each in _numbered(title, " ") if each not in client.titles.values())
    client.change_proposal(lambda proposal: with_value(proposal, ("offers", name), title))


def _move(source: Path, target: Path, paths: Iterable[str]) -> None:
    """Nothing is overwritten."""
    present = [path for path in paths if (source / path).is_file()]
    if taken := next((path for path in present if (target / path).exists()), None):
        raise InputError(Problem("A file of this name is in the way.", "Move it elsewhere.", place=str(target / taken)))
    for path in present:
        (target / path).parent.mkdir(parents=True, exist_ok=True)
        (source / path).rename(target / path)


def _free_id(root: Path, name: str) -> str:
    def is_free(each: str) -> bool:
        paths = (site_path(each), proposal_paths(each)[0], f"{DRAFTS}/{each}", f"{DELETED}/{each}")
        return not any((root / path).exists() for path in paths) and not any((root / SCENARIOS).glob(f"{each}-offer-*"))

    return next(filter(is_free, _numbered(in_latin(name)[:_LONGEST_ID].strip("-") or "client", "-")))


def _numbered(name: str, joint: str) -> Iterator[str]:
    return chain([name], (f"{name}{joint}{number}" for number in count(2)))


def _dates() -> Written:
    today = datetime.date.today()
    return {"date": today.isoformat(), "valid_until": (today + datetime.timedelta(days=_VALID_DAYS)).isoformat()}
