"""The last step for every record, whichever format or repository it came from."""

from indexer.model.entries import Entry, Item, Rejection


def finished(item: Item, *, keep_untitled: bool = False) -> Item:
    if not isinstance(item, Entry) or keep_untitled:
        return item
    return _checked(item)


def _checked(entry: Entry) -> Entry | Rejection:
    record = entry.record
    if entry.action in ("amend", "withdraw"):
        if record.numbers or entry.affected or entry.keys or entry.local or record.title:
            return entry
        return Rejection(entry.where, "a change or deletion with no number", tuple(record.source))
    if record.title.strip():
        return entry
    number = f" ({record.numbers[0].value})" if record.numbers else ""
    return Rejection(entry.where, f"it has no title{number}", tuple(record.source))
