"""The codebook is a faster way to the stacks that the vocabulary gives."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.index.protocol import Document
from indexer.index.whoosh.inverting import Inverter
from indexer.vocabulary import codebook
from indexer.vocabulary.analysis import Vocabulary, subject
from indexer.vocabulary.codebook import Codebook

VOCABULARY = Vocabulary()
WORDS = (
    "upland rice rice, Rice. blast BLAST padi gogo kuda-kuda kuda air water vitamin vitamins A C "
    "E. coli and N-P-K ข้าว ข้าวโพดหวาน วิตามินซี (soil) 12.5% урожай - oil palm kelapa sawit"
)
TEXTS = st.lists(st.sampled_from(WORDS.split()), max_size=12).map(" ".join)


@given(st.lists(st.tuples(TEXTS | TEXTS.map(subject) | st.text(max_size=9), st.booleans())))
def test_it_gives_what_the_vocabulary_does(texts):
    book = Codebook(VOCABULARY)
    coded = [book.coded(*each) for each in texts]
    assert list(map(list, coded)) == [VOCABULARY.stacks(*each) for each in texts]


@pytest.mark.parametrize("capacity", [1, 7, 1000])
def test_starting_afresh_changes_no_posting(monkeypatch, capacity):
    def inverted(analyse):
        inverter, words = Inverter(), WORDS.split()
        for n in range(len(words)):
            values = [analyse(" ".join(words[start:n]), True) for start in (0, n // 2)]
            inverter.add(Document(f"{n:016x}", {"title": values}, {}, b""))
        text = next(inverter.fields())
        return text.terms, {name: each.tolist() for name, each in text.arrays.items()}

    monkeypatch.setattr(codebook, "_CAPACITY", capacity)
    assert inverted(Codebook(VOCABULARY).coded) == inverted(VOCABULARY.stacks)
