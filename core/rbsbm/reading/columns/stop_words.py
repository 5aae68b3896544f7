"""Words that hold a sentence together and say nothing of its subject."""

from functools import cache

import numpy as np

# scikit-learn's English list has these, which may well be what a text is about.
_ENGLISH_CONTENT = """amount back bill bottom call cry describe detail eight eleven empty fifteen fifty fill
    find fire first five forty four front full hundred interest last mill mine move name nine part serious
    show side sincere six sixty system ten thick thin third three top twelve twenty well whole"""
_ENGLISH_MORE = "did does doing having just shall ought let fw fwd"
# The stop-words package lists nouns such as 'force' and 'trabajo' for these languages, and lacks Thai.
_OWN = {
    "french": """afin ai ainsi alors après au aucun aussi autre autres aux avaient avait avant avec avez
        avoir avons bien car ce ceci cela celle celles celui ces cet cette ceux chaque chez comme comment
        contre dans de depuis des donc dont du elle elles en encore entre est et eu eux il ils je jusqu
        jusque la le les leur leurs lors lorsqu lorsque lui là ma mais me mes moi moins mon même ne ni nos
        notre nous on ont ou où par parce parmi pas pendant peu peut plus pour pourquoi puis qu quand que
        quel quelle quelles quels qui sa sans se selon sera ses si soit son sont sous suis sur ta te tes toi
        ton tous tout toute toutes très tu un une vers vos votre vous ça étaient était été être""",
    "spanish": """al algo algunas algunos ante antes aquel aquí así aunque cada como con contra cual cuando
        cómo de del desde después donde durante el ella ellas ellos en entre era eran es esa esas ese eso
        esos esta estaba estas este esto estos está están fue fueron ha haber había hacia han hasta hay he
        la las le les lo los me mi mis mucho muy más ni no nos nosotros nuestra nuestro otra otras otro
        otros para pero por porque puede que quien qué se sea según ser si sido sin sobre son su sus sí
        también te tiene tienen toda todas todo todos tras tu tus un una unas uno unos ya yo él""",
    "italian": """ad agli ai al all alla alle allo altri altro anche ancora avere aveva che chi ci come con
        contro cui da dagli dai dal dall dalla dalle degli dei del dell della delle dello di dopo dove ed
        era erano essere fra gli ha hanno ho il in io la le lei lo loro lui ma mi mia mio molto ne negli nei
        nel nell nella nelle noi non nostra nostro ogni per perché però più può quale quando quella quello
        questa queste questi questo se senza si sia sono sotto su sua sue sugli sui sul sull sulla sulle suo
        suoi ti tra tu tutta tutte tutti tutto un una uno vi voi""",
    "portuguese": """ainda ao aos após aquela aquele as até cada com como contra da das de dela dele depois
        desde do dos durante ela elas ele eles em entre era eram essa esse esta este está estão eu foi foram
        há isso isto já lhe mais mas me mesmo meu minha muito na nas nem no nos nossa nosso num numa não nós
        onde os ou outra outro para pela pelas pelo pelos pode por porque qual quando que quem se sem ser
        seu seus sobre sua suas são só também te tem ter toda todas todo todos têm um uma você às""",
    "thai": """กว่า กัน กับ การ ก็ ขณะ ของ ความ คือ จะ จาก จึง ซึ่ง ด้วย ตาม ต่อ ถึง ถ้า ทั้ง ที่ นั้น นี้
        มา มี ยัง ว่า หรือ อยู่ อย่าง เขา เป็น เพราะ เพื่อ เมื่อ เรา แต่ และ แล้ว แห่ง โดย ใน ให้ ได้ ไป
        ไม่""",
}
# Longer lists reach past grammar into vocabulary, so only their short words count.
_LONGEST_LIST = 300
_SHORT_WORD = 4


def stop_words(words: np.ndarray, counts: np.ndarray) -> frozenset[str]:
    """Those of the language that covers the text best, and the English ones if it has English too."""
    commonest = np.argsort(-counts, kind="stable")[:2000]
    seen = dict(zip(words[commonest], counts[commonest], strict=True))

    def cover(stops: frozenset[str]) -> int:
        return sum(seen[word] for word in stops & seen.keys())

    english, *others = _lists()
    best = max([english, *others], key=cover)
    return best | english if 4 * cover(english - best) >= cover(best) else best


@cache
def _lists() -> list[frozenset[str]]:
    """English first."""
    # Both are slow to load. The package's own English list is too eager: it has 'research' and 'web'.
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS
    from stop_words import AVAILABLE_LANGUAGES, get_stop_words

    lists = [ENGLISH_STOP_WORDS.difference(_ENGLISH_CONTENT.split()).union(_ENGLISH_MORE.split())]
    lists += [frozenset(words.split()) for words in _OWN.values()]
    for language in sorted(set(AVAILABLE_LANGUAGES) - {"english", *_OWN}):
        words = get_stop_words(language)
        lists.append(frozenset(w for w in words if len(words) <= _LONGEST_LIST or len(w) <= _SHORT_WORD))
    return lists
