import pytest

from islands.formats.reading import Taken
from islands.formats.tables import words
from islands.formats.tables.layouts.columns import INSTANCE_TABLES
from islands.formats.tables.plan.actual_reader import ACTUAL
from tests.islands.formats.samples import refusal
from tests.islands.formats.tables.typed import JOINERY, quietly, reading, warned, write

WORDINGS = [
    (
        "Parameter|Schlüssel;Wert",
        "Arbeitsplätze|Arbeitsplatz;Art;Kapazitaet;Von;Bis",
        "Aufträge|Auftragsnummer;Menge;Liefertermin",
        "Arbeitsplan|Auftrag;Vorgang;Maschine;Dauer in Min.",
    ),
    (
        "Ajustes|Clave;Valor",
        "Máquinas|Máquina;Tipo;Capacidad;Apertura;Cierre",
        "Pedidos|Nº de pedido;Cantidad;Fecha de entrega",
        "Rutas|Pedido;Paso;Recurso;Tiempo (min)",
    ),
    (
        "Réglages|Paramètre;Valeur",
        "Postes|Poste de charge;Type;Capacite;Début;Fin",
        "OF|N° OF;Qté;Date limite",
        "Gamme|OF;Opération;Poste;Temps",
    ),
    (
        "Options|Setting;Value",
        "Work centers|Name;Type;Max load;From;To",
        "Orders week 9|Work Order No.;Order Qty;Need by",
        "Sheet1|WO #;Op No;Work Ctr;Run time/pc (min)",
    ),
]


def test_the_words_name_only_tables_and_columns_that_exist():
    assert {name for names in words.TITLES.values() for name in names} == set(INSTANCE_TABLES)
    for table, known in words.COLUMNS.items():
        layout = (INSTANCE_TABLES | {"actual": ACTUAL})[table]
        assert {name for names in known.values() for name in names} <= {*layout.columns, *layout.extras}


@pytest.mark.parametrize("wording", WORDINGS, ids=["German", "Spanish", "French", "ERP"])
def test_other_words_give_the_same_instance(tmp_path, wording):
    tables = {}
    for stated, text in zip(wording, JOINERY.values(), strict=True):
        title, header = stated.split("|")
        tables[title] = header + text[text.index("\n") :]
    read = reading(write(tmp_path, tables))
    assert [line for line in read.warnings if "per portion" not in line] == []
    assert read.instance == quietly(tmp_path)
    assert Taken("jobs", "quantity", wording[2].split(";")[1]) in read.taken


@pytest.mark.parametrize(
    ("heading", "asked"), [("Prioridad", "most urgent"), ("Gewicht", "weighs"), ("Weight [kg]", "counts")]
)
def test_a_word_with_two_meanings_is_asked_about(tmp_path, heading, asked):
    read = reading(write(tmp_path, jobs=f"job;{heading}\ndoor;3\nshelf;1\nstool;2"))
    assert [job.weight for job in read.instance.jobs] == [1, 1, 1]
    assert heading in read.warnings[0] and asked in read.warnings[0]


def test_settings_map_any_heading_and_title(tmp_path):
    settings = "key;value\nheading Prio;weight\nheading Kundenwunsch;jobs.due\nsheet KW9;jobs"
    instance = quietly(
        tmp_path,
        settings=settings,
        jobs=None,
        KW9="job;Prio;Kundenwunsch\ndoor;3;9:00\nshelf;1;9:30\nstool;2;10:00",
    )
    assert [(job.weight, job.due) for job in instance.jobs] == [(3, 540), (1, 570), (2, 600)]


def test_whatever_is_not_read_is_named(tmp_path):
    jobs = "job;Colour;;Empty\ndoor;Ash Ltd;red;\nshelf;;;\nstool;;;"
    lines = warned(tmp_path, jobs=jobs, prices="a;b\n1;2").splitlines()
    assert len(lines) == 3
    assert all(any(word in line for line in lines) for word in ('"Colour"', '"red"', '"prices"'))


def test_notes_stay_quiet(tmp_path):
    jobs = "job;# due;Bemerkung;Notes\ndoor;9:00;a;b\nshelf;;;\nstool;;;"
    instance = quietly(tmp_path, jobs=jobs, README="hello", **{"# old": "a;b"})
    assert instance.jobs[0].due is None


def test_the_own_word_wins(tmp_path):
    read = reading(
        write(
            tmp_path,
            jobs="job;Deadline;due\ndoor;9:00;10:00\nshelf;9:00;10:00\nstool;9:00;10:00",
            orders="job\nx",
        )
    )
    assert [job.due for job in read.instance.jobs] == [600] * 3
    assert len(read.warnings) == 2


def test_a_borrowed_column_never_refuses_tables_that_are_complete_without_it(tmp_path):
    jobs = "job;Portions;Deadline\ndoor;20;soon\nshelf;10;9:00\nstool;30;9:00"
    read = reading(write(tmp_path, jobs=jobs, Staff="Name\nAnn", down="anything\nat all"))
    assert [(job.quantity, job.due) for job in read.instance.jobs] == [(20, None), (10, None), (30, None)]
    assert all(word in "".join(read.warnings) for word in ('"soon"', '"Deadline"', '"down"', '"Ann"'))
    assert '"soon" is not a time' in refusal(reading, write(tmp_path, jobs=None, orders=jobs))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"jobs": "job;Quantity (dozens)\ndoor;1\nshelf;2\nstool;3"}, '"dozens"'),
        ({"operations": JOINERY["operations"].replace("time", "Minutes per pallet")}, "pallet"),
        ({"jobs": "job;quantity\ndoor;\nshelf;2\nstool;3"}, 'one portion is planned of "door"'),
        ({"jobs": "job;due\ndoor;9:00\nshelf;\nstool;9:00"}, "only empty due"),
        ({"jobs": "job;due\ndoor;9:00\nshelf;1415\nstool;9:00"}, "1415 is read as so many min"),
        ({"jobs": "job;due\ndoor;0930\nshelf;1415\nstool;1200"}, "930 is read as so many min"),
        ({"jobs": "job;due\ndoor;9.30\nshelf;14\nstool;12"}, "9.3 is read as so many min"),
        (
            {"jobs": "job;due\ndoor;20270302\nshelf;20270302\nstool;20270302", "machines": None},
            "20270302 is read",
        ),
        ({"jobs": "job;Ready at\ndoor;9:00\nshelf;9:00\nstool;9:00"}, "when a job may start"),
        ({"jobs": "job;release;due\ndoor;22:00;2:00\nshelf;;\nstool;;"}, "due before its release"),
        ({"jobs": "job;Date\ndoor;2027-03-02\nshelf;2027-03-02\nstool;2027-03-02"}, "Name it release or due"),
        (
            {"operations": JOINERY["operations"].replace("shelf;1;saw;1", "shelf;1;saw;0,12")},
            "1.2 min is rounded up to 2",
        ),
        ({"operations": JOINERY["operations"].replace("door;2", "door;1")}, "alternatives"),
        ({"setups": "machine;from;to;time\nsaw;door;shelves;9"}, '"shelves"'),
        ({"machines": "machine;kind;capacity;mix\nsaw;batch;50;yes\nkiln;batch;40;no"}, "one family"),
        ({"machines": "machine;Type\nsaw;band saw\nkiln;dryer"}, '"Type" is not read'),
        ({"machines": "machine;opens;closes\nsaw;7:00;15:00\nkiln;9:00;5:00"}, "next morning"),
        ({"jobs": "job;weight\ndoor;900\nshelf;450\nstool;70"}, "what a portion weighs"),
        ({"operations": JOINERY["operations"] + "\nstool;1;saw;3"}, "repeats another"),
        ({"Changeovers": "Product;Minutes\ndoor;5"}, '"Changeovers" is not read'),
        ({"machines": None, "operations": JOINERY["operations"] + "\nstool;2;saw.;3"}, "two machines"),
        ({"setups": "saw;door;shelf;stool\ndoor;;1;2\nshelf;3;;\nstool;5;6;"}, "cell D3"),
        ({"teams": "team;size\njoiners;2"}, 'needs "joiners"'),
        (
            {"operations": "job;machine;time;Operators\ndoor;saw;1;2\nshelf;saw;1;1\nstool;saw;1;2"},
            "how many people",
        ),
        ({"Absences": "Name;Date\nRuth;2027-03-02"}, "all are down"),
    ],
)
def test_what_is_doubtful_is_named(tmp_path, tables, words):
    assert words in warned(tmp_path, **tables)


def test_a_doubt_can_be_settled(tmp_path):
    operations = JOINERY["operations"].replace("shelf;1;saw;1", "shelf;1;saw;0,12")
    settings = JOINERY["settings"] + "\naccept;rounding"
    jobs = "job;quantity;due\ndoor;20;12:00\nshelf;10;none\nstool;30;15:00"
    assert quietly(tmp_path, operations=operations, settings=settings, jobs=jobs).jobs[1].due is None
