//! Value labels that say that a question got no answer.

/// Parts of such labels in the main languages of household surveys, in lower case, with letters only.
const PHRASES: &str = "\
    dontknow donotknow doesntknow doesnotknow unknown notknown refus declined \
    missing noanswer noresponse nonresponse notapplicable notstated notreported \
    notasked notavailable prefernot skipped inconsistent \
    saitpas saispas manquant inconnu sansréponse nondéclaré nonconcerné \
    nosabe noresponde nocontesta noaplica noinforma ignorado rehus sindato \
    nãosabe nãorespondeu nãoseaplica recus \
    weißnicht keineangabe verweigert tidaktahu sijui";
/// Whole labels.
const ABBREVIATIONS: [&str; 8] = ["dk", "na", "dkna", "nr", "ns", "nsnr", "nsnc", "nsp"];

pub(crate) fn is_nonresponse(label: &str) -> bool {
    let letters: String = label.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    ABBREVIATIONS.contains(&letters.as_str())
        || PHRASES.split(' ').any(|phrase| letters.contains(phrase))
}
