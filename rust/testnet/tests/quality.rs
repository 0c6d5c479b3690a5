//! What the link-quality part makes of each kind of evidence.

use std::time::Duration;

use rustmanet_protocols::quality::{Condition, DeliveryWindow, Grade, LinkQuality};
use rustmanet_protocols::{NextHop, Observation, Time};

const SECOND: Duration = Duration::from_secs(1);
const STRONG: f64 = -50.0;

/// One radio with one neighbour.
#[derive(Default)]
struct Bench {
    quality: LinkQuality,
    second: u64,
}

fn link() -> NextHop {
    let gateway = [10, 0, 0, 2].into();
    NextHop {
        interface: 1,
        gateway,
    }
}

impl Bench {
    fn now(&self) -> Time {
        Time::from_secs(self.second)
    }

    /// One Hello a second, which arrives if it has a strength.
    fn hear(&mut self, hellos: impl IntoIterator<Item = Option<f64>>) -> &mut Self {
        for dbm in hellos {
            self.second += 1;
            if let Some(dbm) = dbm {
                let (interface, neighbor) = (1, link().gateway);
                self.observe(Observation::Signal {
                    interface,
                    neighbor,
                    dbm,
                });
                self.quality
                    .count_packet(self.now(), link(), self.second as u16, SECOND);
            }
        }
        self
    }

    fn observe(&mut self, observation: Observation) {
        self.quality.observe(self.now(), &observation);
    }

    fn send(&mut self, unanswered: u32, is_acknowledged: bool) {
        let (interface, neighbor) = (1, link().gateway);
        self.observe(Observation::Frames {
            interface,
            neighbor,
            unanswered,
            is_acknowledged,
        });
    }

    fn survives_a_lost_frame(&mut self) -> bool {
        self.send(7, false);
        self.quality.survives_failure(self.now(), link())
    }

    fn verdict(&self) -> (Condition, u16) {
        let grade = self.quality.grade(self.now(), link(), Grade::BEST);
        (self.quality.condition(self.now(), link()), grade.cost())
    }
}

#[test]
fn a_clean_link_is_good_until_one_frame_is_lost() {
    let mut bench = Bench::default();
    assert_eq!(bench.verdict().0, Condition::Gone, "an unknown link");
    assert_eq!(
        bench.hear([Some(STRONG); 30]).verdict(),
        (Condition::Good, 1)
    );
    assert!(!bench.survives_a_lost_frame());
}

#[test]
fn a_failure_without_a_count_of_tries_is_one_lost_frame() {
    let mut bench = Bench::default();
    bench.hear([Some(STRONG); 30]);
    assert!(!bench.quality.survives_failure(bench.now(), link()));
}

#[test]
fn a_link_that_loses_half_its_hellos_is_weak_and_outlives_a_lost_frame() {
    let mut bench = Bench::default();
    bench.hear([None, Some(STRONG)].repeat(30));
    let tries = bench.quality.transmissions(bench.now(), link()).unwrap();
    assert!((3.8..4.2).contains(&tries), "{tries}");
    assert_eq!(bench.verdict(), (Condition::Weak, 3));
    assert!(bench.survives_a_lost_frame());
    assert!(
        !(0..9).all(|_| bench.survives_a_lost_frame()),
        "but not ten"
    );
}

#[test]
fn collisions_make_a_link_congested_and_no_dearer() {
    let mut bench = Bench::default();
    bench.hear([Some(STRONG); 30]);
    let (interface, intact, damaged) = (1, 100, 150);
    bench.observe(Observation::Receptions {
        interface,
        intact,
        damaged,
    });
    (0..20).for_each(|_| bench.send(2, true));
    assert_eq!(bench.verdict(), (Condition::Congested, 1));
    assert!(bench.survives_a_lost_frame());
}

#[test]
fn a_falling_signal_makes_a_link_dear_before_it_has_lost_anything() {
    let towards =
        |last: f64, step: f64| (0..12).rev().map(move |n| Some(last + step * f64::from(n)));
    let verdict = |hellos| Bench::default().hear(hellos).verdict();
    assert_eq!(verdict(towards(-80.5, 1.5)), (Condition::Fading, 14));
    assert_eq!(verdict(towards(-65.0, 1.5)), (Condition::Good, 1));
    assert_eq!(verdict(towards(-75.0, -0.5)), (Condition::Good, 1));
}

#[test]
fn a_link_recovers_and_a_strength_that_is_no_number_is_left_out() {
    let mut bench = Bench::default();
    bench.hear([None, None, Some(STRONG)].repeat(20));
    assert!(bench.verdict().1 > 3);
    bench.hear([Some(f64::NAN), Some(f64::INFINITY)]);
    assert_eq!(
        bench.hear([Some(STRONG); 60]).verdict(),
        (Condition::Good, 1)
    );
}

#[test]
fn a_window_gives_the_share_of_its_last_seconds() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let (mut window, first, loss) =
            (DeliveryWindow::new(32), rng.u16(65_400..), rng.f64() * 0.7);
        let heard = Vec::from_iter((0..200).filter(|_| rng.f64() > loss));
        for &second in &heard {
            window.count(Time::from_secs(second.into()), first.wrapping_add(second));
        }
        let last = heard[heard.len() - 1];
        let (old, recent) = heard.split_at(heard.partition_point(|it| it + 32 <= last));
        let expected = recent.len() as f64 / f64::from(last - old[old.len() - 1]);
        let share = |silent: u16| window.share(Time::from_secs((last + silent).into()), SECOND);
        assert_eq!([share(0), share(32)], [expected, 0.0]);
    }
}
