-- Run this once in Tryton's database, as its administrator. Then give the role a password: \password batsched

CREATE ROLE batsched LOGIN;
GRANT SELECT ON production, production_work, production_work_center, production_work_center_category,
  production_routing_operation, product_product, product_template, stock_move TO batsched;
GRANT UPDATE (work_center, write_date) ON production_work TO batsched;
GRANT UPDATE (planned_start_date, write_date) ON production TO batsched;
GRANT UPDATE (planned_date, write_date) ON stock_move TO batsched;
GRANT SELECT, INSERT, UPDATE (message, write_date) ON ir_note TO batsched;
GRANT USAGE ON SEQUENCE ir_note_id_seq TO batsched;

-- Tryton's routings hold no times. Add a row here for each operation, by its name.
CREATE SCHEMA batsched;
CREATE TABLE batsched.times (operation text PRIMARY KEY, setup_min numeric NOT NULL, per_piece_min numeric NOT NULL);
GRANT USAGE ON SCHEMA batsched TO batsched;
GRANT SELECT ON batsched.times TO batsched;
