"""The sentence model's forward pass, in NumPy: BERT, and then the mean over a text's tokens."""

import json
import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
from sentencepiece import SentencePieceProcessor
from threadpoolctl import threadpool_limits

from indexer.meaning.vectors import Vectors

MAX_TOKENS = 128  # about 90 words; the model was trained on no more

_TOKENS_AT_ONCE = 512  # more is no faster, and takes more memory
_MAX_CHARACTERS = 2_000  # well past MAX_TOKENS
_START, _END, _UNKNOWN = 0, 2, 3  # any other token is its SentencePiece number plus one
_TOKEN_TABLE = "embeddings.word_embeddings.weight"


class Encoder:
    """Safe to share between threads. The weights are memory-mapped, so processes share them."""

    def __init__(self, folder: Path) -> None:
        config = json.loads((folder / "config.json").read_bytes())
        self.dimensions: int = config["hidden_size"]
        self._layers: int = config["num_hidden_layers"]
        self._heads: int = config["num_attention_heads"]
        self._epsilon: float = config["layer_norm_eps"]
        self._path = folder / "model.safetensors"
        self._weights, offsets = _mapped_tensors(self._path)
        self._table_offset = offsets[_TOKEN_TABLE]
        # The `tokenizers` library gives the same tokens in six times the memory.
        pieces = (folder / "sentencepiece.bpe.model").read_bytes()
        self._tokenizer = SentencePieceProcessor(model_proto=pieces)
        # BLAS threads wait for each other by spinning, which is very slow on a busy machine.
        threadpool_limits(1, "blas")

    def encode(self, texts: Sequence[str], max_tokens: int = MAX_TOKENS) -> Vectors:
        """A row of length 1 for each text, so that a dot product is a cosine."""
        tokens = [self.tokens(text, max_tokens) for text in texts]
        vectors = np.empty((len(texts), self.dimensions), np.float32)
        for batch in _batches([len(one) for one in tokens]):
            vectors[batch] = self._forward([tokens[place] for place in batch])
        return vectors

    def tokens(self, text: str, max_tokens: int = MAX_TOKENS) -> list[int]:
        pieces = self._tokenizer.encode(_readable(text))[: min(max_tokens, MAX_TOKENS) - 2]
        return [_START, *(piece + 1 if piece else _UNKNOWN for piece in pieces), _END]

    def _forward(self, texts: list[list[int]]) -> Vectors:
        """The texts' tokens stand end to end, so no work is spent on padding."""
        lengths = [len(text) for text in texts]
        places = np.concatenate([np.arange(length) for length in lengths])
        states = self._token_rows([token for text in texts for token in text])
        states += self._weights["embeddings.position_embeddings.weight"][places]
        states += self._weights["embeddings.token_type_embeddings.weight"][0]
        states = self._normalised(states, "embeddings")
        for number in range(self._layers):
            layer = f"encoder.layer.{number}"
            attended = self._attention(states, lengths, f"{layer}.attention.self")
            states += self._linear(attended, f"{layer}.attention.output.dense")
            states = self._normalised(states, f"{layer}.attention.output")
            inner = _gelu(self._linear(states, f"{layer}.intermediate.dense"))
            states += self._linear(inner, f"{layer}.output.dense")
            states = self._normalised(states, f"{layer}.output")
        sums: Vectors = np.add.reduceat(states, np.flatnonzero(places == 0))
        sums /= np.linalg.norm(sums, axis=1, keepdims=True)
        return sums

    def _token_rows(self, tokens: list[int]) -> Vectors:
        """Read and not mapped, or the table's 384 MB would slowly come to count as memory."""
        rows = np.empty((len(tokens), self.dimensions), np.float32)
        with self._path.open("rb", buffering=0) as file:
            for token, row in zip(tokens, rows, strict=True):
                file.seek(self._table_offset + token * row.nbytes)
                file.readinto(row.data)
        return rows

    def _attention(self, states: Vectors, lengths: list[int], name: str) -> Vectors:
        parts = [self._linear(states, f"{name}.{part}") for part in ("query", "key", "value")]
        width = self.dimensions // self._heads
        parts[0] /= math.sqrt(width)
        attended, start = np.empty_like(states), 0
        for length, alike in groupby(lengths):
            rows = slice(start, start := start + length * len(list(alike)))
            query, key, value = (
                part[rows].reshape(-1, length, self._heads, width).swapaxes(1, 2) for part in parts
            )
            shares = query @ key.swapaxes(2, 3)
            shares -= shares.max(axis=-1, keepdims=True)
            np.exp(shares, out=shares)
            shares /= shares.sum(axis=-1, keepdims=True)
            attended[rows] = (shares @ value).swapaxes(1, 2).reshape(-1, self.dimensions)
        return attended

    def _linear(self, states: Vectors, name: str) -> Vectors:
        result = states @ self._weights[f"{name}.weight"].T
        result += self._weights[f"{name}.bias"]
        return result

    def _normalised(self, states: Vectors, name: str) -> Vectors:
        states -= states.mean(axis=1, keepdims=True)
        variance = np.vecdot(states, states)[:, None] / self.dimensions
        states /= np.sqrt(variance + self._epsilon)
        states *= self._weights[f"{name}.LayerNorm.weight"]
        states += self._weights[f"{name}.LayerNorm.bias"]
        return states


def _readable(text: str) -> str:
    """The model reads capitals badly, so a text that is mostly in capitals is lowered."""
    text = " ".join(text[:_MAX_CHARACTERS].encode(errors="replace").decode().split())
    return text.lower() if sum(map(str.isupper, text)) > sum(map(str.islower, text)) else text


def _batches(lengths: list[int]) -> Iterator[list[int]]:
    """Places of texts, shortest first, since texts of one length share a step of attention."""
    batch: list[int] = []
    size = 0
    for place in sorted(range(len(lengths)), key=lengths.__getitem__):
        if batch and size + lengths[place] > _TOKENS_AT_ONCE:
            yield batch
            batch, size = [], 0
        batch.append(place)
        size += lengths[place]
    if batch:
        yield batch


def _gelu(values: Vectors) -> Vectors:
    """By the usual tanh formula, because NumPy has no error function."""
    gate = values * values
    gate *= 0.044715 * math.sqrt(2 / math.pi)
    gate += math.sqrt(2 / math.pi)
    gate *= values
    np.tanh(gate, out=gate)
    gate += 1
    gate *= values
    gate *= 0.5
    return gate


def _mapped_tensors(path: Path) -> tuple[dict[str, Vectors], dict[str, int]]:
    """A safetensors file's tensors and their offsets. Its own library would copy them."""
    data = np.asarray(np.memmap(path, np.uint8, "r"))
    start = 8 + int.from_bytes(data[:8].tobytes(), "little")
    tensors, offsets = {}, {}
    for name, entry in json.loads(data[8:start].tobytes()).items():
        if entry.get("dtype") == "F32":
            offsets[name], end = (start + offset for offset in entry["data_offsets"])
            tensors[name] = data[offsets[name] : end].view("<f4").reshape(entry["shape"])
    return tensors, offsets
