//! Text that is not UTF-8, or not all of it.

use encoding_rs::Encoding;

use super::*;

/// Names of places, between spaces, in a code page of their language.
const PLACES: [(&str, &str); 11] = [
    ("windows-1250", "Łódź Kraków Gdańsk Białystok Wrocław"),
    ("windows-1250", "Plzeň Třebíč Děčín Příbram Kroměříž"),
    ("windows-1251", "Север Долина Озеро"),
    ("windows-1253", "Αθήνα Πάτρα Ηράκλειο Λάρισα"),
    ("windows-1254", "Diyarbakır Muğla Eskişehir Ağrı Şanlıurfa"),
    ("windows-1255", "ירושלים חיפה אשדוד נתניה"),
    ("windows-1256", "الشمال الوادي الساحل"),
    ("windows-874", "เชียงใหม่ น่าน ขอนแก่น"),
    ("GBK", "北京 上海 广东 四川 云南"),
    ("Shift_JIS", "さいたま 北海道 ポート 鹿児島"),
    ("EUC-KR", "서울 부산 대구 인천"),
];

fn table(encoding: &str, places: &str, delimiter: char) -> Vec<u8> {
    let rows = places.split(' ').map(|place| format!("{place}{delimiter}7\n"));
    let text = format!("place{delimiter}capital\n{}", String::from_iter(rows));
    Encoding::for_label(encoding.as_bytes()).unwrap().encode(&text).0.into_owned()
}

fn column(contents: &Contents, index: usize) -> String {
    Vec::from_iter(contents.cells.iter().map(|row| row[index].as_str())).join(" ")
}

fn read_as(file: &[u8], encoding: &str) -> Result<Contents, Error> {
    read_with(file, "capital", &Options::default().with_encoding(encoding))
}

#[test]
fn another_code_page_is_guessed_aloud_and_given_in_silence() {
    for (encoding, places) in PLACES {
        let guessed = read(&table(encoding, places, ','), "capital").unwrap();
        assert_eq!(column(&guessed, 0), places);
        assert!(guessed.doubts.concat().contains(encoding), "{encoding}: {:?}", guessed.doubts);
        // The second byte of ポ is that of a bar.
        let given = read_as(&table(encoding, places, '|'), encoding).unwrap();
        assert_eq!((column(&given, 0).as_str(), given.doubts.len()), (places, 0));
    }
}

#[test]
fn western_text_draws_no_warning() {
    let places = "é Lomé Bogotá Ñuñoa São Conceição Camões MARACANÃ Côte-d’Or Œuvre Größe Århus \
                  Tromsø Jyväskylä Forlì nº 1ª 25°C m² £5 «été» ¿Qué? Þórshöfn";
    for places in places.split(' ').chain([places]) {
        let contents = read(&table("windows-1252", places, ';'), "capital").unwrap();
        assert_eq!((column(&contents, 0).as_str(), &contents.doubts[..]), (places, &[][..]));
    }
}

#[test]
fn text_that_fits_no_known_page_draws_a_warning() {
    // Ségou, in the code page of DOS.
    let file = b"place,capital\nS\x82gou,7\n";
    for contents in [read(file, "capital"), read_as(file, "utf-8")] {
        assert!(contents.unwrap().doubts.concat().contains("encoding"));
    }
}

#[test]
fn an_encoding_goes_by_its_usual_names() {
    let file = table("windows-1251", "Я", ',');
    for name in ["Windows-1251", "cp1251", "1251", "WIN1251", "windows_1251"] {
        assert_eq!(column(&read_as(&file, name).unwrap(), 0), "Я");
    }
    assert_eq!(column(&read_as(&file, "latin-1").unwrap(), 0), "ß");
    let marked = "\u{feff}place,capital\nЯ,7\n".as_bytes();
    assert_eq!(column(&read_as(marked, "cp1251").unwrap(), 0), "Я");
    for name in ["klingon", "", "replacement"] {
        assert!(matches!(read_as(&file, name), Err(Error::UnknownEncoding { .. })));
    }
}

#[test]
fn a_missing_column_names_the_guess() {
    let file = encoding_rs::WINDOWS_1251.encode("капитал;вес\n10;100\n").0;
    assert_eq!(read(&file, "капитал").unwrap().values, [Some(10.0)]);
    assert_refused(&file, "доход", &["no column", "encoding was guessed", "windows-1251"]);
}

#[test]
fn datasets_have_code_pages_too() {
    let file = fixture("cp1251.dta");
    for (contents, doubts) in [(read(&file, "capital"), 1), (read_as(&file, "cp1251"), 0)] {
        let contents = contents.unwrap();
        assert!(contents.cells.concat().contains(&"Долина".to_owned()));
        assert_eq!(contents.doubts.len(), doubts);
    }
    // It states its page, by name and by number.
    let mut file = fixture("thai.sav");
    for name in [b"cp874", b"?????"] {
        let at = memchr::memmem::find(&file, b"cp874").unwrap();
        file[at..at + 5].copy_from_slice(name);
        let contents = read_as(&file, "cp1251").unwrap();
        assert_eq!((column(&contents, 1).as_str(), contents.doubts.len()), ("เชียงใหม่ น่าน", 0));
    }
}

#[test]
fn a_character_that_a_width_has_cut_is_dropped() {
    let contents = read(&fixture("cut_character.sav"), "capital").unwrap();
    assert_eq!((column(&contents, 2), contents.doubts.len()), (["উত্তর নদী"; 3].join(" "), 0));
    let cut = read(b"place,capital\nPotos\xc3,1\nJun\xc3\xadn,2\n", "capital").unwrap();
    assert_eq!(column(&cut, 0), "Potos Junín");
    let mixed = read(b"place,capital\nLom\xe9,1\nJun\xc3\xadn,2\n", "capital").unwrap();
    assert_eq!(column(&mixed, 0), "Lomé Junín");
}
