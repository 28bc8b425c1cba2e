"""Thai: typing variants, word breaks, the parts of compounds, filing order and the keyboard."""

from analyzers.languages import Language
from analyzers.languages.thai.spelling import LETTER, filing_key
from analyzers.wordlists import word_set

LANGUAGE = Language("th", "ไทย", word_set("stopwords-th"), script=LETTER, filing=filing_key)
