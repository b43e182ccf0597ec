//! The headings of the planning columns, in the languages of the vocabulary.
//!
//! A heading must consist of one key word and nothing but qualifiers, so "Customer part no" names no group. These words
//! are not in the vocabulary, where they would change which row is the header and what other headings mean.

use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use crate::formats::import::sheet::{role::Role, vocabulary::folded};

/// Key words for one role. Each list has spellings without their spaces, separated by spaces.
struct Kind {
    role: Role,
    words: &'static str,
    /// The words that may stand before and after a key word.
    qualifiers: &'static str,
    /// Whether a key word alone has another meaning, as "order" may be a sequence or a quantity.
    needs_qualifier: bool,
}

const NUMBERS_AND_NAMES: &str = "no n nr num number nummer numéro numer номер id ref reference code código kod kodu name nom \
    nombre nome naam nazwa adı numarası de du del di do d 号 號 编号 番号 名 名称";
const LEVELS: &str = "level class order delivery stufe niveau nivel livello de di 度 级";
const PER_PIECE: &str = "per each piece pc unit pro je stück par pièce por pieza pezzo peça stuk eur usd gbp chf";
const ALLOWANCES: &str = "allowed allowance permitted max maximum qty quantity pcs pieces percent pct in tolerance erlaubt \
    erlaubte zulässige toleranz stück stk prozent autorisé autorisée permitido permitida ammessa toegestane dopuszczalna \
    допустимый допустимое шт adet 允许 許容 率 数 数量";

/// The kinds of heading. Of two columns for one role, that of the earlier kind is taken.
const KINDS: [Kind; 6] = [
    Kind {
        role: Role::Group,
        words: "customer cust client kunde kunden auftraggeber cliente klant klanten klient klienta odbiorca клиент клиента \
            заказчик заказчика müşteri 客户 客戶 顧客 得意先 客先",
        qualifiers: NUMBERS_AND_NAMES,
        needs_qualifier: false,
    },
    Kind {
        role: Role::Group,
        words: "salesorder workorder customerorder purchaseorder po job project auftrag auftrags kundenauftrag kommission \
            projekt affaire projet proyecto commessa projeto zlecenie zlecenia проект proje 製番 工单",
        qualifiers: NUMBERS_AND_NAMES,
        needs_qualifier: false,
    },
    Kind {
        role: Role::Group,
        words: "order commande pedido orden ordine encomenda zamówienie zamówienia заказ заказа sipariş 订单 訂單 注文 受注",
        qualifiers: NUMBERS_AND_NAMES,
        needs_qualifier: true,
    },
    Kind {
        role: Role::Priority,
        words: "priority prio urgency priorität dringlichkeit priorité urgence prioridad urgencia priorità urgenza prioridade \
            prioriteit urgentie priorytet pilność приоритет срочность öncelik aciliyet 优先 優先 優先級 優先順位 緊急度 紧急程度",
        qualifiers: LEVELS,
        needs_qualifier: false,
    },
    Kind {
        role: Role::ShortfallCost,
        words: "shortfallcost shortagecost shortfallpenalty shortagepenalty fehlmengenkosten coûtderupture coûtdepénurie \
            costederotura costodefaltante costodimancanza custodefalta custoderuptura tekortkosten kosztniedoboru \
            стоимостьдефицита штрафзанедопоставку eksiklikmaliyeti 缺货成本 欠品コスト 欠品費用",
        qualifiers: PER_PIECE,
        needs_qualifier: false,
    },
    Kind {
        role: Role::OverRun,
        words: "overrun overs overage overdelivery overproduction überlieferung überlieferungs mehrmenge überproduktion \
            surproduction surlivraison excédent sobreproducción excedente sovrapproduzione eccedenza sobreprodução \
            overlevering overproductie nadprodukcja nadwyżka перепроизводство излишек fazlaüretim 超产 溢装 超過生産 過納",
        qualifiers: ALLOWANCES,
        needs_qualifier: false,
    },
];

/// The key words and the qualifiers of each of [`KINDS`], folded, with the longest first.
static SPELLINGS: LazyLock<Vec<[Vec<String>; 2]>> = LazyLock::new(|| {
    let spellings = |list: &str| {
        let mut words: Vec<String> = list.split_whitespace().map(folded).collect();
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        words
    };
    KINDS.iter().map(|kind| [kind.words, kind.qualifiers].map(spellings)).collect()
});

/// The planning role that a heading names, and the heading's rank for it. The lowest rank wins.
pub fn planning_role(title: &str) -> Option<(Role, usize)> {
    let title = squeezed(&title.replace('#', "no"));
    let fits = |rank: &usize| {
        let [words, qualifiers] = &SPELLINGS[*rank];
        let mut parts = words.iter().filter_map(|word| title.split_once(word.as_str()));
        parts.any(|(before, after)| {
            let is_bare = before.is_empty() && after.is_empty();
            consists_of(before, qualifiers)
                && consists_of(after, qualifiers)
                && !(is_bare && KINDS[*rank].needs_qualifier)
        })
    };
    (0..KINDS.len()).find(fits).map(|rank| (KINDS[rank].role, rank))
}

/// The letters and digits of `text`, in lower case and without accents.
pub fn squeezed(text: &str) -> String {
    folded(&text.nfkc().collect::<String>()).replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// Whether `text` is a run of `words`, which are sorted with the longest first.
fn consists_of(mut text: &str, words: &[String]) -> bool {
    while let Some(rest) = words.iter().find_map(|word| text.strip_prefix(word.as_str())) {
        text = rest;
    }
    text.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_all(role: Option<Role>, titles: &str) {
        let wrong: Vec<_> =
            titles.split('|').filter(|title| planning_role(title).map(|(role, _)| role) != role).collect();
        assert!(wrong.is_empty(), "not {role:?}: {wrong:?}");
    }

    #[test]
    fn each_language_names_the_planning_columns() {
        assert_all(
            Some(Role::Group),
            "Customer|customer_name|Order #|Order no.|PO|Kundennummer|Auftrags-Nr.|N° de commande|Nº pedido|Cliente|\
             Numero d'ordine|Nome do cliente|Ordernummer|Nr zamówienia|№ заказа|Müşteri adı|Sipariş No|订单号|得意先|注文番号",
        );
        assert_all(
            Some(Role::Priority),
            "Priority|Prio.|Priorität|Priorité|Prioridad|Priorità|Prioridade|Prioriteit|Priorytet|Приоритет|Öncelik|优先级|優先度",
        );
        assert_all(
            Some(Role::ShortfallCost),
            "Shortfall cost (EUR)|shortage_cost per piece|Fehlmengenkosten|Coût de rupture|Koszt niedoboru|缺货成本|欠品コスト",
        );
        assert_all(
            Some(Role::OverRun),
            "Over-run|Overrun (%)|Max. overs|Überlieferung in %|Surproduction|Excedente|Eccedenza|Overlevering|Nadwyżka|\
             Излишек, шт|Fazla üretim|超产率|過納",
        );
    }

    #[test]
    fn a_heading_about_something_else_names_none() {
        assert_all(None, "|Order|Order qty|Order date|Customer part no|Pos|Priority date|Cost|Covers|Pedido");
    }
}
