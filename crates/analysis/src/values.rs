//! Numbers given as a list or as a range.

/// `A,B,C`, or `FIRST:LAST:COUNT` with both ends included.
#[derive(Debug, Clone, PartialEq)]
#[allow(missing_docs)]
pub enum Values {
    Even { first: f64, last: f64, count: u64 },
    Listed(Vec<f64>),
}

impl Values {
    /// Reads either form, or gives the reason why `text` is neither.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let number = |part: &str| {
            part.trim()
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
                .ok_or("a value is not a number")
        };
        match text.split(':').collect::<Vec<_>>()[..] {
            [list] => Ok(Self::Listed(list.split(',').map(number).collect::<Result<_, _>>()?)),
            [first, last, count] => {
                let (first, last, count) = (number(first)?, number(last)?, number(count)?);
                if count.fract() != 0.0 || count < if first == last { 1.0 } else { 2.0 } {
                    return Err("COUNT must be a whole number, at least 2");
                }
                Ok(Self::Even { first, last, count: count as u64 })
            }
            _ => Err("a range has three parts"),
        }
    }

    /// How many there are.
    pub fn count(&self) -> u64 {
        match self {
            Self::Even { count, .. } => *count,
            Self::Listed(values) => values.len() as u64,
        }
    }

    /// The one at `index`, which must be below the count.
    pub fn value(&self, index: u64) -> f64 {
        match *self {
            Self::Listed(ref values) => values[index as usize],
            Self::Even { first, .. } if index == 0 => first,
            Self::Even { last, count, .. } if index + 1 == count => last,
            Self::Even { first, last, count } => {
                let share = index as f64 / (count - 1) as f64;
                let value = first * (1.0 - share) + last * share;
                // Fifteen digits give 0.3 where the user expects it, not 0.30000000000000004.
                cashfloor_numerics::rounded(value, 15)
            }
        }
    }
}
