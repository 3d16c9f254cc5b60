//! Every word that Dueline knows in dates, durations and order files.
//!
//! All are in lower case. The names of columns are without spaces and punctuation.

/// Words with spaces between them.
#[derive(Clone, Copy)]
pub(crate) struct Words(&'static str);

impl Words {
    pub fn iter(self) -> impl Iterator<Item = &'static str> {
        self.0.split(' ')
    }

    pub fn has(self, word: &str) -> bool {
        self.iter().any(|known| known == word)
    }

    /// Whether one of the words in `text` is among them.
    pub fn occur_in(self, text: &str) -> bool {
        split(&text.to_lowercase()).any(|word| self.has_part_of(word))
    }

    /// [`has`](Self::has). But Chinese, Japanese and Korean join their words, so one of those may be a part.
    pub fn has_part_of(self, word: &str) -> bool {
        let is_joined = |known: &str| known.starts_with(|letter| ('\u{3040}'..='\u{d7a3}').contains(&letter));
        self.has(word) || !word.is_ascii() && self.iter().any(|known| is_joined(known) && word.contains(known))
    }

    /// The same for a column's name, whose words may be joined: `OrderStatus`, `Auftragsstatus`.
    pub fn occur_in_name(self, name: &str) -> bool {
        let is_end_of_compound = |word: &str| self.iter().any(|known| known.len() >= 6 && word.ends_with(known));
        split(&spaced(name)).any(|word| self.has_part_of(word) || is_end_of_compound(word))
    }
}

/// In lower case, with spaces where a program has joined words: `RunTime_Min100` as `run time min 100`.
pub(crate) fn spaced(name: &str) -> String {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in name.chars().take(200) {
        if last.is_lowercase() && letter.is_uppercase() || last.is_alphabetic() && letter.is_ascii_digit() {
            spaced.push(' ');
        }
        spaced.extend(if letter == '_' { ' ' } else { letter }.to_lowercase());
        last = letter;
    }
    spaced
}

/// The runs of letters and digits in a text.
pub(crate) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// In lower case, and without spaces and punctuation.
pub(crate) fn squeezed(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

// Dates

/// In English, German, French, Spanish, Italian, Portuguese and Dutch. Three letters are enough.
pub(crate) const MONTHS: [Words; 12] = [
    Words("january januar jänner janvier enero gennaio janeiro januari"),
    Words("february februar février fevrier febrero febbraio fevereiro februari"),
    Words("march märz maerz mrz mars marzo março maart mrt"),
    Words("april avril abril aprile"),
    Words("may mai mayo maggio maio mei"),
    Words("june juni juin junio giugno junho"),
    Words("july juli juillet julio luglio julho"),
    Words("august août aout agosto augustus"),
    Words("september septembre septiembre settembre setembro"),
    Words("october oktober octobre octubre ottobre outubro"),
    Words("november novembre noviembre novembro"),
    Words("december dezember décembre diciembre dicembre dezembro"),
];
pub(crate) const WEEKDAYS: Words = Words(
    "monday tuesday wednesday thursday friday saturday sunday \
    montag dienstag mittwoch donnerstag freitag samstag sonntag",
);
pub(crate) const WITHIN_DATES: Words = Words("st nd rd th er of de 年 月 日 년 월 일");
/// The halves of the day that stand before the time, each with the English one that follows it.
pub(crate) const HALVES_OF_THE_DAY: [(Words, &str); 2] =
    [(Words("上午 早上 午前 오전"), "am"), (Words("下午 晚上 午後 오후"), "pm")];
pub(crate) const WEEK: Words = Words("week wk w cw kw woche kalenderwoche semaine semana sem settimana");
/// What systems and people write where there is no date, beside dates of all zeros.
pub(crate) const NO_DATE: Words =
    Words("null none nil nat nan n/a na #n/a tbd tba tbc (blank) (null) /date(0)/ \\n - -- – — ?");
/// In place of a release date, and without spaces and punctuation: the material is there, or nobody knows when.
pub(crate) const AT_HAND: Words = Words(
    "instock stock onhand available ok yes received arrived delivered ready now immediately \
    ja vorhanden verfügbar lagernd auflager amlager sofort geliefert oui enstock disponible disponibile disponível \
    emestoque amagazzino opvoorraad 有货 有库存 已到货 齐套 在庫あり 入荷済",
);
pub(crate) const UNCONFIRMED: Words = Words("tbd tba tbc");
/// The first days of databases and spreadsheets, which stand for the same.
pub(crate) const FIRST_DAYS: Words =
    Words("0001-01-01 1601-01-01 1753-01-01 1899-12-30 1899-12-31 1900-01-01 1970-01-01");

// Units

pub(crate) const MILLISECONDS: Words = Words("ms msec millis millisecond milliseconds");
pub(crate) const SECONDS: Words = Words("s sec secs second seconds sek sekunde sekunden seg segundos secondes secondi");
pub(crate) const MINUTES: Words = Words("m min mins minute minutes minuten minuto minutos minuti");
pub(crate) const HOURS: Words = Words("h hr hrs hour hours hur std stunde stunden heure heures hora horas godz");
pub(crate) const DAYS: Words = Words("d day days workdays tag tage arbeitstage jour jours dia dias día días giorni");
/// Within a name beside "Std", these show that it is short for "Stunden".
pub(crate) const GERMAN_TIMES: Words = Words("dauer zeit aufwand arbeit rüst soll vorgabe stück stk");
/// Beside these, it is short for "standard".
pub(crate) const ENGLISH_TIMES: Words = Words(
    "run time setup set cycle labor labour machine process processing duration rate work op operation piece per unit \
    est estimated total tiempo temps tempo",
);
/// Beside the names of units, these take an "(s)" for their plural.
pub(crate) const COUNTED: Words = Words("week month shift piece pc part unit item");
pub(crate) const PER: Words = Words("per pro je par por for");
pub(crate) const BATCHES: [(Words, i64); 4] = [
    (Words("piece pc pcs part unit item each ea cycle teil stück stk peça pieza pièce"), 1),
    (Words("dozen doz"), 12),
    (Words("hundred hundert cent cien c"), 100),
    (Words("thousand tausend tsd mille millar mil k"), 1000),
];
/// A time for one of these is for several pieces, and a rate for one of those is not for an hour.
pub(crate) const OPEN_BATCHES: Words = Words("m lot batch los charge lote");
pub(crate) const LONG_PERIODS: Words = Words("week wk month woche monat semana mes");
pub(crate) const SHIFT: Words = Words("shift schicht turno poste");
pub(crate) const MINUTES_AND_SECONDS: Words = Words("mm:ss m:ss m:s min:sec min:s min:sek");
pub(crate) const HOURS_AND_MINUTES: Words = Words("hh:mm h:mm h:m h:min std:min");

// Cells

pub(crate) const YES: Words =
    Words("true yes y x 1 1.0 -1 t on ja j oui si sí sì sim wahr vrai vero verdadero ✓ ✔ ☑ mandatory promised firm");
pub(crate) const NO: Words = Words("false no n 0 0.0 - – f off nein nee non não nao falsch faux falso ☐ optional");
pub(crate) const SPREADSHEET_ERRORS: Words = Words("#N/A #REF! #VALUE! #NAME? #DIV/0!");
pub(crate) const TOTALS: Words = Words(
    "total totals sum subtotal subtotals summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis totale totaal \
    totaux summa suma soma razem celkem итого 合計 合计 小計 小计 总计",
);
/// Only as the whole of a cell do these label a row of totals.
pub(crate) const SUMMARIES: Words = Words("all average avg mean count mittelwert durchschnitt anzahl");
/// These may follow "Total" in such a label.
pub(crate) const AFTER_TOTAL: Words = Words("for of für général general geral orders jobs rows hours kw week");
/// Of an order that is no longer to be made. The last are SAP's.
pub(crate) const CLOSED: Words = Words(
    "closed complete completed done finished cancel canceled cancelled shipped delivered invoiced deleted void voided \
    archived ended scrapped fulfilled erledigt abgeschlossen fertig beendet storniert geschlossen geliefert gelöscht \
    terminé terminée clôturé annulé annulée soldé cerrado cerrada terminado terminada finalizado finalizada cancelado \
    cancelada concluído concluída concluido concluida encerrado encerrada fechado fechada chiuso completato annullato \
    gereed afgerond teco clsd cnf dlv dlfl tabg abgs rück glft lövm \
    close inactive obsolete abandoned aborted abgebrochen abgerechnet chiusa zakończone dokončeno 完了 完成",
);
/// The same in more languages. A word may mean something else in another, so these lead only to a warning.
pub(crate) const CLOSED_ELSEWHERE: Words = Words(
    "abgeschl rückgemeldet endrückgemeldet clos clôturée fermé fermée livré livrée soldée completado completada \
    entregado entregada anulado anulada entregue faturado fechados completata annullata evaso evasa terminato terminata \
    gesloten voltooid geannuleerd afgesloten afgemeld geleverd avslutad stängd klar färdig makulerad levererad \
    afsluttet lukket færdig annulleret avsluttet ferdig kansellert valmis suljettu päättynyt peruttu toimitettu \
    zakończony zakończona zamknięte zamknięty zamknięta anulowane anulowany zrealizowane wykonane \
    uzavřeno uzavřená ukončeno dokončená zrušeno hotovo uzavreté dokončené lezárt lezárva kész befejezett törölt \
    finalizat finalizată închis închisă anulat anulată kapalı kapali kapandı kapatıldı tamamlandı tamamlandi bitti iptal \
    закрыт закрыта закрыто завершен завершён завершена завершено выполнен выполнена выполнено отменен отменён отменена \
    закрито завершений виконано скасовано ολοκληρώθηκε κλειστή selesai ditutup batal dibatalkan đóng hủy xong thành \
    结束 关闭 完工 完成 完结 结案 取消 作废 终止 已发货 已入库 結束 關閉 結案 作廢 終止 完了 終了 中止 完納 出荷済 クローズ キャンセル \
    완료 종료 마감 취소",
);
pub(crate) const OPEN: Words = Words(
    "open active released planned scheduled new created started running progress process wip pending waiting queued \
    ready firm firmed confirmed approved offen frei freigegeben geplant rel crtd \
    hold draft arbeit bearbeitung cours ouvert abierta abierto aperto aberto aberta lancé liberado liberada rilasciato vrijgegeven gepland öppen pågår planerad \
    åben åpen avoin otwarte otwarty nowe trakcie otevřeno nyitott deschis açık devam открыт открыта работе новый \
    执行 进行 生产中 下达 开工 未开始 计划 執行 進行 着手 仕掛 作業中 진행 대기 계획",
);
/// Before one of [`CLOSED`], these leave the order open: "not done", "setup complete".
pub(crate) const NEGATIONS: Words = Words(
    "setup material design drawing kit picking not partially partly partial part to un nicht teilweise non no não \
    niet deels ej inte ikke ei nie częściowo kısmen не частично belum chưa 未 待 不 部分 一部 미 부분",
);

// Columns that are taken without a flag. The first name of each beats the others.

pub(crate) const ID: Words = Words(
    "id job jobid jobno jobnr jobnumber jobname order orderid orderno ordernr ordernumber workorder \
    workorderid workorderno workordernumber wo wono wonumber productionorder task taskid auftrag auftragsnummer",
);
pub(crate) const DURATION: Words =
    Words("processingtime duration processtime proctime runtime worktime machinetime takes dauer");
pub(crate) const DUE: Words = Words(
    "due duedate duetime dueby dueat dueon datedue deadline deliverydate requireddate reqddate needby \
    needbydate termin liefertermin",
);
pub(crate) const MANDATORY: Words = Words("mandatory ismandatory promised firm");

// Words in the names of columns that lead to a question, a warning or advice

pub(crate) const LIKE_ORDER: Words =
    Words("order wo mo job workorder auftrag fertigungsauftrag fauf ordem orden ordre ordine commande pedido");
pub(crate) const LIKE_STEP: Words = Words(
    "op oper operation opn step seq sequence activity vorgang arbeitsgang ag operação operacao operación etapa \
    opr",
);
pub(crate) const LIKE_DURATION: Words =
    Words("duration time run work load dauer zeit duração duracao duración durée tempo tiempo temps durata");
pub(crate) const LIKE_DUE: Words = Words(
    "due deadline delivery required req reqd need promise promised ship finish end termin liefertermin \
    lieferdatum ende entrega prazo fim livraison échéance consegna scadenza",
);
pub(crate) const LIKE_CENTRE: Words = Words(
    "machine centre center workcentre workcenter wc resource instance process cell workstation department \
    maschine arbeitsplatz máquina maquina macchina",
);
pub(crate) const CENTRE: Words =
    Words("machine workcentre workcenter resource instance arbeitsplatz maschine máquina maquina macchina");
pub(crate) const LIKE_STATE: Words = Words(
    "status state stat zustand estado situação situacao statut état stato \
    statuscode bearbeitungsstand stav",
);
/// As for [`CLOSED_ELSEWHERE`].
pub(crate) const LIKE_STATE_ELSEWHERE: Words = Words(
    "estatus etat tila stan állapot stare durum durumu статус состояние стан κατάσταση trạng 状态 狀態 状態 状況 ステータス 상태",
);
/// With only these beside it, a state is the order's own, and not that of its material or its payment.
pub(crate) const OF_THE_ORDER: Words = Words(
    "order job wo mo work op operation system user production task current line code name description \
    prod head header de la du orden ordem ordre auftragsstatus systemstatus anwenderstatus vorgangsstatus \
    is",
);
/// A column with one of these says which orders are closed, or with one of those which are not.
pub(crate) const LIKE_CLOSED: Words = Words("actual löschkennzeichen löschvormerkung");
pub(crate) const LIKE_OPEN: Words = Words("active open aktiv offen");
/// Beside these, "finished" and the like do not say that an order is.
pub(crate) const NOT_A_STATE: Words =
    Words("by bis planned plan expected due required start size qty quantity goods 计划 预计 要求 数量 予定");
pub(crate) const LIKE_BATCH: Words = Words("batchsize lotsize basequantity baseqty basismenge losgröße");
/// Hours per piece, pieces per hour and so on.
pub(crate) const METHODS: Words = Words("HP PH MP PM");
pub(crate) const LIKE_METHOD: Words = Words("method format basis unit uom");
pub(crate) const LIKE_RATE: Words = Words("rate hourly speed output throughput leistung");
pub(crate) const LIKE_MONEY: Words = Words(
    "cost costs price wage wages value amount eur usd gbp kosten preis wert lohn stundensatz satz coût prix taux \
    custo preço valor costo coste precio tarifa prezzo",
);
pub(crate) const LIKE_RELEASE: Words = Words(
    "release earliest material available availability freigabe frühester frühestens verfügbar materialtermin \
    disponibilité liberación liberação rilascio",
);
pub(crate) const LIKE_PRIORITY: Words = Words(
    "priority prio rank ranking urgency importance priorität rang dringlichkeit priorité prioridad prioridade priorità \
    prioriteit prioritet priorytet priorita öncelik приоритет 优先 優先 우선",
);
/// Of several columns of times, one with the first of these is the work that is left to do.
pub(crate) const WORK_LEFT: Words = Words("remaining outstanding open rest planned estimated est plan soll run");
pub(crate) const YEAR: Words = Words("year jahr année año ano anno");
pub(crate) const PAGE: Words = Words("page seite página pagina");
pub(crate) const LIKE_UNIT: Words = Words("unit units uom um un einheit me zeiteinheit unidad unidade unité");
pub(crate) const LIKE_SETUP: Words =
    Words("setup changeover rüstzeit rüsten ruestzeit preparação preparacion preparación réglage attrezzaggio");
pub(crate) const LIKE_TIME_OF_DAY: Words = Words("time uhrzeit zeit hora heure ora");
pub(crate) const LIKE_QUANTITY: Words = Words(
    "qty quantity pieces pcs menge stück stückzahl anzahl quantidade qtd qtde cantidad quantité quantità \
    units parts stk qt qte qté qta quant cant",
);
/// Of a time that is for one piece.
pub(crate) const LIKE_PER_PIECE: Words = Words("cycle takt piece pc pcs each stück stk stückzeit te peça pieza ciclo");
pub(crate) const NUMBER: Words = Words(
    "no nr number id ref work production sales \
    num head header oper",
);
/// With which the name of a column goes on in a second row.
pub(crate) const NAME_ENDINGS: Words = Words("no nr number id ref code name date time qty datum nummer");
